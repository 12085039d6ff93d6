/** Internal: rows in folds, and passes that serve many fits. It may change in any release. */
package tensorlogit.kernel.fold;
