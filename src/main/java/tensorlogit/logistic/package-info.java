/**
 * Internal: the logistic objective built from sums, and everything that is proved and estimated
 * about its optimum. It may change in any release.
 */
package tensorlogit.logistic;
