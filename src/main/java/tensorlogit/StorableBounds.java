package tensorlogit;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionParams;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;

/**
 * Spark saves an infinite bound, and then cannot load it. So what we store holds the largest double
 * in its place, and fits read that as infinite.
 */
final class StorableBounds {
  private StorableBounds() {}

  static void makeFinite(LogisticRegressionParams params) {
    for (Param<Matrix> param :
        List.of(params.lowerBoundsOnCoefficients(), params.upperBoundsOnCoefficients())) {
      if (params.isSet(param) && hasInfinity(params.getOrDefault(param).toArray())) {
        Matrix bounds = params.getOrDefault(param);
        params.set(
            param, Matrices.dense(bounds.numRows(), bounds.numCols(), finite(bounds.toArray())));
      }
    }
    for (Param<Vector> param :
        List.of(params.lowerBoundsOnIntercepts(), params.upperBoundsOnIntercepts())) {
      if (params.isSet(param) && hasInfinity(params.getOrDefault(param).toArray())) {
        params.set(param, Vectors.dense(finite(params.getOrDefault(param).toArray())));
      }
    }
  }

  /** Also drops the bounds from a model with an L1 penalty, with which MLlib would not score. */
  static void prepare(LogisticRegressionParams params) {
    if (params.getElasticNetParam() == 0) {
      makeFinite(params);
      return;
    }
    params.clear(params.lowerBoundsOnCoefficients());
    params.clear(params.upperBoundsOnCoefficients());
    params.clear(params.lowerBoundsOnIntercepts());
    params.clear(params.upperBoundsOnIntercepts());
  }

  static double read(double bound) {
    return Math.abs(bound) == Double.MAX_VALUE ? bound * Double.POSITIVE_INFINITY : bound;
  }

  private static boolean hasInfinity(double[] values) {
    return Arrays.stream(values).anyMatch(Double::isInfinite);
  }

  private static double[] finite(double[] values) {
    return Arrays.stream(values)
        .map(v -> Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, v)))
        .toArray();
  }
}
