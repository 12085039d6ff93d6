/** Internal: the prepared data, the regulariser and the objective. It may change in any release. */
package tensorlogit.logistic.problem;
