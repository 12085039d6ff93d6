/**
 * Exact logistic regression for Spark ML: fit with {@link tensorlogit.TensorLogisticRegression},
 * and read the verdict with {@link tensorlogit.FitReport#of}.
 */
package tensorlogit;
