package tensorlogit;

import java.util.function.Function;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;

/** Reads an estimator that we saved, or one that MLlib did, which becomes ours with its params. */
final class EstimatorReader extends DefaultParamsReader<LogisticRegression> {
  private final Class<? extends TensorLogisticRegression> wanted;
  private final Function<String, TensorLogisticRegression> withUid;

  EstimatorReader(
      Class<? extends TensorLogisticRegression> wanted,
      Function<String, TensorLogisticRegression> withUid) {
    this.wanted = wanted;
    this.withUid = withUid;
  }

  @Override
  public LogisticRegression load(String path) {
    String saved = MllibInternals.savedClass(path, sc());
    if (!saved.startsWith("tensorlogit.") && !saved.equals(LogisticRegression.class.getName())) {
      throw new IllegalArgumentException(
          "%s holds a %s, and no logistic regression estimator: load it with that class."
              .formatted(path, saved.substring(saved.lastIndexOf('.') + 1)));
    }
    LogisticRegression read = super.load(path);
    return wanted.isInstance(read)
        ? read
        : read.copyValues(withUid.apply(read.uid()), ParamMap.empty());
  }
}
