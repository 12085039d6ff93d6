package tensorlogit;

import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.SchemaUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.logistic.path.Metric;
import tensorlogit.optimize.TracePoint;

/**
 * A {@link TensorLogisticRegression} that chooses its penalty by cross-validation. It reads the
 * rows once, and all folds share each Spark job. The model is fitted to all rows, and has the
 * chosen {@code regParam} and {@code elasticNetParam} among its params.
 *
 * <pre>{@code
 * LogisticRegressionModel model = new TensorLogisticRegressionCV().setElasticNetParam(1).fit(data);
 * double[] curve = FitReport.of(model).tuning().meanMetrics();
 * }</pre>
 */
public class TensorLogisticRegressionCV extends TensorLogisticRegression {
  private static final long serialVersionUID = 1;

  static final String BEST = "best";
  static final String ONE_STANDARD_ERROR = "oneStandardError";

  /** Every fold has an open block in each task, and a fit on the driver. */
  private static final int MOST_FOLDS = 100;

  private final DoubleArrayParam regParams =
      new DoubleArrayParam(
          this,
          "regParams",
          "the values of regParam to try, each finite and not negative; if unset, a path from where the model is all but empty downwards",
          new EachUpTo(Double.MAX_VALUE));
  private final DoubleArrayParam elasticNetParams =
      new DoubleArrayParam(
          this,
          "elasticNetParams",
          "the values of elasticNetParam to try, each from 0 to 1; if unset, that param's own",
          new EachUpTo(1));
  private final IntParam numFolds =
      new IntParam(
          this,
          "numFolds",
          "the number of folds: from 2 to " + MOST_FOLDS,
          ParamValidators.inRange(2, MOST_FOLDS));
  private final LongParam seed =
      new LongParam(this, "seed", "the seed for dealing rows into folds");
  private final Param<String> foldCol =
      new Param<>(
          this,
          "foldCol",
          "the column of each row's fold, from 0; if empty, each class is dealt evenly and at random");
  private final Param<String> metric = oneOf("metric", "what judges a penalty", Metric.LABELS);
  private final Param<String> rule =
      oneOf(
          "rule",
          "whether to take the best penalty, or the strongest within one standard error of it",
          List.of(BEST, ONE_STANDARD_ERROR));

  private transient @Nullable Consumer<TuningProgress> tuningListener;

  public TensorLogisticRegressionCV() {
    this(Identifiable$.MODULE$.randomUID("tensorlogitCV"));
  }

  public TensorLogisticRegressionCV(String uid) {
    super(uid);
    setDefault(numFolds, 5);
    setDefault(seed, 0L);
    setDefault(foldCol, "");
    setDefault(metric, Metric.LOG_LOSS.label());
    setDefault(rule, BEST);
  }

  public static MLReader<LogisticRegression> read() {
    return new EstimatorReader(TensorLogisticRegressionCV.class, TensorLogisticRegressionCV::new);
  }

  /** Also loads an estimator without folds, ours or MLlib's, with its params. */
  public static TensorLogisticRegressionCV load(String path) {
    return (TensorLogisticRegressionCV) read().load(path);
  }

  @Override
  public LogisticRegressionModel fit(Dataset<?> dataset) {
    // MLlib copies our own regParam and elasticNetParam to the model after training.
    LogisticRegressionModel model = super.fit(dataset);
    Tuning tuning = FitReport.of(model).tuning();
    model.set(model.regParam(), tuning.regParams()[tuning.best()]);
    model.set(model.elasticNetParam(), tuning.elasticNetParams()[tuning.best()]);
    StorableBounds.prepare(model);
    return model;
  }

  /** One cross-validation after another. */
  @Override
  public List<LogisticRegressionModel> fitAll(Dataset<?> dataset, List<ParamMap> paramMaps) {
    return paramMaps.stream().map(params -> fit(dataset, params)).toList();
  }

  @Override
  public LogisticRegressionModel train(Dataset<?> dataset) {
    return new Tuner(this, dataset, tuningListener == null ? step -> {} : tuningListener).run();
  }

  @Override
  public StructType validateAndTransformSchema(
      StructType schema, boolean fitting, DataType featuresType) {
    if (fitting && !getFoldCol().isEmpty()) {
      SchemaUtils.checkNumericType(schema, getFoldCol(), "It is the foldCol.");
    }
    return super.validateAndTransformSchema(schema, fitting, featuresType);
  }

  /** Keeps the listeners too. */
  @Override
  public TensorLogisticRegressionCV copy(ParamMap extra) {
    TensorLogisticRegressionCV copy = (TensorLogisticRegressionCV) super.copy(extra);
    copy.tuningListener = tuningListener;
    return copy;
  }

  /**
   * Hears of each candidate, on the thread that called {@code fit}. The progress listener hears
   * only the last fit, to all rows. Neither is saved.
   */
  public TensorLogisticRegressionCV setTuningListener(Consumer<TuningProgress> listener) {
    tuningListener = listener;
    return this;
  }

  public DoubleArrayParam regParams() {
    return regParams;
  }

  /** Throws if they are unset, for then they follow from the data. */
  public double[] getRegParams() {
    return getOrDefault(regParams).clone();
  }

  public TensorLogisticRegressionCV setRegParams(double[] value) {
    set(regParams, value.clone());
    return this;
  }

  public DoubleArrayParam elasticNetParams() {
    return elasticNetParams;
  }

  public double[] getElasticNetParams() {
    return isSet(elasticNetParams)
        ? getOrDefault(elasticNetParams).clone()
        : new double[] {getElasticNetParam()};
  }

  public TensorLogisticRegressionCV setElasticNetParams(double[] value) {
    set(elasticNetParams, value.clone());
    return this;
  }

  public IntParam numFolds() {
    return numFolds;
  }

  public int getNumFolds() {
    return (Integer) getOrDefault(numFolds);
  }

  public TensorLogisticRegressionCV setNumFolds(int value) {
    set(numFolds, value);
    return this;
  }

  public LongParam seed() {
    return seed;
  }

  public long getSeed() {
    return (Long) getOrDefault(seed);
  }

  public TensorLogisticRegressionCV setSeed(long value) {
    set(seed, value);
    return this;
  }

  public Param<String> foldCol() {
    return foldCol;
  }

  public String getFoldCol() {
    return getOrDefault(foldCol);
  }

  public TensorLogisticRegressionCV setFoldCol(String value) {
    set(foldCol, value);
    return this;
  }

  public Param<String> metric() {
    return metric;
  }

  public String getMetric() {
    return getOrDefault(metric);
  }

  public TensorLogisticRegressionCV setMetric(String value) {
    set(metric, value);
    return this;
  }

  public Param<String> rule() {
    return rule;
  }

  public String getRule() {
    return getOrDefault(rule);
  }

  public TensorLogisticRegressionCV setRule(String value) {
    set(rule, value);
    return this;
  }

  // The inherited setters, returning this type so that chains can go on to ours.

  @Override
  public TensorLogisticRegressionCV setInitialModel(LogisticRegressionModel model) {
    super.setInitialModel(model);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setProgressListener(Consumer<TracePoint> listener) {
    super.setProgressListener(listener);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setMethod(String value) {
    super.setMethod(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setOrder(int value) {
    super.setOrder(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setInference(boolean value) {
    super.setInference(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setFirth(boolean value) {
    super.setFirth(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setDriverFitMB(int value) {
    super.setDriverFitMB(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setKernel(String value) {
    super.setKernel(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setLipschitz(double value) {
    super.setLipschitz(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setAdaptiveLipschitz(boolean value) {
    super.setAdaptiveLipschitz(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setNorm(String value) {
    super.setNorm(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setQ(double value) {
    super.setQ(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setEarlyRestart(boolean value) {
    super.setEarlyRestart(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setThresholds(double[] value) {
    super.setThresholds(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setLowerBoundsOnCoefficients(Matrix value) {
    super.setLowerBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setUpperBoundsOnCoefficients(Matrix value) {
    super.setUpperBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setLowerBoundsOnIntercepts(Vector value) {
    super.setLowerBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setUpperBoundsOnIntercepts(Vector value) {
    super.setUpperBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setProbabilityCol(String value) {
    super.setProbabilityCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setOffsetCol(String value) {
    super.setOffsetCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setTrialsCol(String value) {
    super.setTrialsCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setFractional(boolean value) {
    super.setFractional(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setPenaltyFactors(double[] value) {
    super.setPenaltyFactors(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setCovarianceType(String value) {
    super.setCovarianceType(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setClusterCol(String value) {
    super.setClusterCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setReferenceClass(String value) {
    super.setReferenceClass(value);
    return this;
  }

  @Override
  public TensorLogisticRegressionCV setReferenceClass(int value) {
    super.setReferenceClass(value);
    return this;
  }
}
