/** Internal: standard errors, and Firth's correction. It may change in any release. */
package tensorlogit.logistic.inference;
