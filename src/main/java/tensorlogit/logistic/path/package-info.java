/** Internal: a path of penalties, and its cross-validation. It may change in any release. */
package tensorlogit.logistic.path;
