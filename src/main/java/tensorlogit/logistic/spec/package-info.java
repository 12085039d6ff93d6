/** Internal: what to fit, and how. It may change in any release. */
package tensorlogit.logistic.spec;
