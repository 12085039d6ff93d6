/** Internal: where a fit starts. It may change in any release. */
package tensorlogit.logistic.start;
