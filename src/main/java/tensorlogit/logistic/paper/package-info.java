/**
 * Internal: the paper's methods on logistic loss, with their constants. It may change in any
 * release.
 */
package tensorlogit.logistic.paper;
