/**
 * Internal: the hard function, synthetic data, comparisons of methods and the paper's figures. It
 * may change in any release.
 */
package tensorlogit.experiments;
