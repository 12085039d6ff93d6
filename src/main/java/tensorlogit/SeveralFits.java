package tensorlogit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * Fits of one data set under several sets of params. Those that read it alike share one cache.
 * Internal: public only for the Python package.
 */
public final class SeveralFits {
  private final Dataset<?> dataset;
  private final List<TensorLogisticRegression> estimators;
  private final LogisticRegressionModel[] models;

  /** Refuses bad params before any row is read. */
  public SeveralFits(List<TensorLogisticRegression> estimators, Dataset<?> dataset) {
    this.dataset = dataset;
    this.estimators = estimators;
    models = new LogisticRegressionModel[estimators.size()];
    for (TensorLogisticRegression estimator : estimators) {
      estimator.transformSchema(dataset.schema());
      new Settings(estimator).checkBeforeReading();
    }
  }

  public List<LogisticRegressionModel> run() {
    Map<Object, List<Integer>> byCache = new LinkedHashMap<>();
    for (int i = 0; i < models.length; i++) {
      byCache.computeIfAbsent(training(i).packing(), key -> new ArrayList<>()).add(i);
    }
    for (List<Integer> group : byCache.values()) {
      group.sort(
          Comparator.comparingDouble((Integer i) -> estimators.get(i).getElasticNetParam())
              .thenComparingDouble(i -> -estimators.get(i).getRegParam()));
      try (Reading reading = training(group.get(0)).open(null)) {
        reading.blocks.execute(() -> fitAll(group, reading));
      }
    }
    // Py4J cannot call the methods of the JDK's hidden list classes.
    return new ArrayList<>(List.of(models));
  }

  private Training training(int i) {
    return new Training(estimators.get(i), dataset);
  }

  private List<Integer> fitAll(List<Integer> group, Reading reading) {
    LogisticRegressionModel before = null;
    for (int i : group) {
      TensorLogisticRegression estimator = estimators.get(i);
      LogisticRegressionModel start = startOf(estimator, before);
      models[i] =
          training(i)
              .fit(reading, start, before == null ? 0 : reading.blocks.jobs())
              .setParent(estimator);
      before = models[i];
    }
    return group;
  }

  /**
   * The model before, wherever the start cannot change the answer: under a penalty, and with no
   * limit or loose tolerance that would end the fit on its way.
   */
  private static @Nullable LogisticRegressionModel startOf(
      TensorLogisticRegression estimator, @Nullable LogisticRegressionModel before) {
    boolean warm =
        before != null
            && estimator.initialModel() == null
            && estimator.getRegParam() > 0
            && estimator.getMethod().equals("tensor")
            && estimator.getTol() <= 1e-6
            && (!estimator.isSet(estimator.maxIter()) || estimator.getMaxIter() >= 100)
            && before.getFitIntercept() == estimator.getFitIntercept()
            && before.getFamily().equals(estimator.getFamily());
    return warm ? before : estimator.initialModel();
  }
}
