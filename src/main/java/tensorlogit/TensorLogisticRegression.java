package tensorlogit;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.ml.util.SchemaUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.optimize.TracePoint;
import tensorlogit.spark.Iterators;

/**
 * MLlib's {@code LogisticRegression}, solved exactly. It takes the same params, minimises the same
 * objective and returns MLlib's own model, whose verdict {@link FitReport#of} gives.
 *
 * <pre>{@code
 * LogisticRegressionModel model = new TensorLogisticRegression().setRegParam(1e-4).fit(data);
 * FitReport report = FitReport.of(model);
 * }</pre>
 *
 * <p>{@code tol} bounds the next step in the Hessian's norm, relative to the root of the objective,
 * so the default 1e-6 leaves a relative gap below 1e-10.
 */
public class TensorLogisticRegression extends LogisticRegression {
  private static final long serialVersionUID = 1;

  private final Param<String> method = oneOf("method", "the solver", SolverMethod.LABELS);

  private final IntParam order =
      new IntParam(
          this,
          "order",
          "the highest derivative that the method uses, where it has a choice: 1, 2 or 3",
          ParamValidators.inRange(1, 3));

  private final BooleanParam inference =
      new BooleanParam(
          this,
          "inference",
          "whether to spend one more Hessian on standard errors, or in a penalised fit on finding collinear features");

  private final BooleanParam firth =
      new BooleanParam(
          this,
          "firth",
          "whether to apply Firth's correction, which keeps a binomial fit finite under separation");

  private final Param<String> kernel =
      oneOf(
          "kernel",
          "the arithmetic for dense features",
          Arrays.stream(Kernel.values()).map(Kernel::label).toList());

  private final IntParam driverFitMB =
      new IntParam(
          this,
          "driverFitMB",
          "data that packs into at most so many MiB may be fitted on the driver; 0 keeps it on the executors",
          ParamValidators.gtEq(0));
  private final DoubleParam lipschitz =
      new DoubleParam(
          this,
          "lipschitz",
          "for the paper's methods, the Lipschitz constant of the highest derivative; if unset, a valid bound is computed",
          ParamValidators.inRange(0, Double.MAX_VALUE, false, true));

  private final BooleanParam adaptiveLipschitz =
      new BooleanParam(
          this,
          "adaptiveLipschitz",
          "for the paper's methods, whether each step revises the Lipschitz constant");

  private final Param<String> norm =
      oneOf(
          "norm",
          "the norm of the paper's methods and their constants",
          List.of(PaperSpec.DATA_NORM, PaperSpec.EUCLIDEAN_NORM));

  private final DoubleParam q =
      new DoubleParam(
          this,
          "q",
          "for the method restarted, the degree of uniform convexity: from 2 to the order plus 1",
          ParamValidators.inRange(2, 4));

  private final BooleanParam earlyRestart =
      new BooleanParam(
          this,
          "earlyRestart",
          "for the methods restarted and switching, whether to restart as soon as the gap has provably halved");

  private final Param<String> offsetCol =
      new Param<>(this, "offsetCol", OffsetLogisticRegressionModel.OFFSET_DOC);
  private final Param<String> trialsCol =
      new Param<>(
          this,
          "trialsCol",
          "the column of each row's trials, of which the label then counts the successes");
  private final BooleanParam fractional =
      new BooleanParam(
          this,
          "fractional",
          "whether the label is a share between 0 and 1; its errors are the robust ones");
  private final DoubleArrayParam penaltyFactors =
      new DoubleArrayParam(
          this,
          "penaltyFactors",
          "what multiplies each feature's penalty: numbers from 0, which leaves it free",
          new EachUpTo(Limits.MAGNITUDE));
  private final Param<String> covarianceType =
      oneOf(
          "covarianceType",
          "whether standard errors trust the model, or come from the sandwich",
          List.of(Settings.MODEL_BASED, Settings.ROBUST));
  private final Param<String> clusterCol =
      new Param<>(
          this,
          "clusterCol",
          "the column of each row's cluster, for clustered errors and for folds of whole clusters");
  private final Param<String> referenceClass =
      new Param<>(
          this,
          "referenceClass",
          "the class that the report tells the others against: its name, or else its index");

  private @Nullable LogisticRegressionModel initialModel;
  private transient @Nullable Consumer<TracePoint> progressListener;

  public TensorLogisticRegression() {
    this(Identifiable$.MODULE$.randomUID("tensorlogit"));
  }

  public TensorLogisticRegression(String uid) {
    super(uid);
    setDefault(method, SolverMethod.TENSOR.label());
    setDefault(order, 3);
    setDefault(inference, false);
    setDefault(firth, false);
    setDefault(kernel, Kernel.AUTO.label());
    setDefault(driverFitMB, 256);
    setDefault(adaptiveLipschitz, false);
    setDefault(norm, PaperSpec.DATA_NORM);
    setDefault(q, 2.0);
    setDefault(earlyRestart, false);
    setDefault(offsetCol, "");
    setDefault(trialsCol, "");
    setDefault(fractional, false);
    setDefault(covarianceType, Settings.MODEL_BASED);
    setDefault(clusterCol, "");
    setDefault(referenceClass, "");
  }

  final Param<String> oneOf(String name, String meaning, List<String> choices) {
    return new Param<>(
        this, name, meaning + ": " + String.join(", ", choices), ParamValidators.inArray(choices));
  }

  public static MLReader<LogisticRegression> read() {
    return new EstimatorReader(TensorLogisticRegression.class, TensorLogisticRegression::new);
  }

  /** Also loads a {@code LogisticRegression} that MLlib saved, with its params. */
  public static TensorLogisticRegression load(String path) {
    return (TensorLogisticRegression) read().load(path);
  }

  @Override
  public MLWriter write() {
    TensorLogisticRegression stored = copy(ParamMap.empty());
    StorableBounds.makeFinite(stored);
    return new DefaultParamsWriter(stored);
  }

  @Override
  public LogisticRegressionModel fit(Dataset<?> dataset) {
    // MLlib copies the params to the model once more after training.
    LogisticRegressionModel model = super.fit(dataset);
    StorableBounds.prepare(model);
    return model;
  }

  /** As {@link #fitAll}. This is MLlib's signature under Scala 2.13. */
  @SuppressWarnings("MissingOverride")
  public scala.collection.immutable.Seq<LogisticRegressionModel> fit(
      Dataset<?> dataset, scala.collection.immutable.Seq<ParamMap> paramMaps) {
    return Iterators.toScala(fitAll(dataset, Iterators.toList(paramMaps)));
  }

  /** As {@link #fitAll}. This is MLlib's signature under Scala 2.12. */
  @SuppressWarnings("MissingOverride")
  public scala.collection.Seq<LogisticRegressionModel> fit(
      Dataset<?> dataset, scala.collection.Seq<ParamMap> paramMaps) {
    return Iterators.toScala(fitAll(dataset, Iterators.toList(paramMaps)));
  }

  /**
   * A model for each set of params, in their order. The rows are read and packed once, and a
   * penalised fit starts from its neighbour's answer.
   */
  public List<LogisticRegressionModel> fitAll(Dataset<?> dataset, List<ParamMap> paramMaps) {
    return new SeveralFits(paramMaps.stream().map(this::copy).toList(), dataset).run();
  }

  @Override
  public LogisticRegressionModel train(Dataset<?> dataset) {
    return new Training(this, dataset).run();
  }

  final @Nullable LogisticRegressionModel initialModel() {
    return initialModel;
  }

  final Consumer<TracePoint> progressListener() {
    return progressListener == null ? point -> {} : progressListener;
  }

  /**
   * Tells a Spark Connect server, which asks before each fit, that there is no estimate. MLlib's
   * own refuses more than 100 classes, and meets bad input before our clearer errors do.
   */
  @SuppressWarnings({"MissingOverride", "DoNotCallSuggester"}) // Spark 3.5 has no such method.
  public long estimateModelSize(Dataset<?> dataset) {
    throw new UnsupportedOperationException("The model's size is known only after the fit.");
  }

  /** MLlib's checks, except that bounds may go with an L1 penalty. */
  @Override
  public StructType validateAndTransformSchema(
      StructType schema, boolean fitting, DataType featuresType) {
    for (Param<String> column : List.of(offsetCol, trialsCol)) {
      if (fitting && !getOrDefault(column).isEmpty()) {
        SchemaUtils.checkNumericType(
            schema, getOrDefault(column), "It is the " + column.name() + ".");
      }
    }
    LogisticRegression stock = copyValues(new LogisticRegression(uid()), ParamMap.empty());
    return stock.setElasticNetParam(0).validateAndTransformSchema(schema, fitting, featuresType);
  }

  /** Keeps the initial model and the progress listener too. */
  @Override
  public TensorLogisticRegression copy(ParamMap extra) {
    TensorLogisticRegression copy = defaultCopy(extra);
    copy.initialModel = initialModel;
    copy.progressListener = progressListener;
    return copy;
  }

  /** A warm start. It is no param, and so is not saved. */
  @Override
  public TensorLogisticRegression setInitialModel(LogisticRegressionModel model) {
    initialModel = model;
    return this;
  }

  /** Hears each iteration, on the thread that called {@code fit}. It is not saved. */
  public TensorLogisticRegression setProgressListener(Consumer<TracePoint> listener) {
    progressListener = listener;
    return this;
  }

  public Param<String> method() {
    return method;
  }

  public String getMethod() {
    return getOrDefault(method);
  }

  public TensorLogisticRegression setMethod(String value) {
    set(method, value);
    return this;
  }

  public IntParam order() {
    return order;
  }

  public int getOrder() {
    return (Integer) getOrDefault(order);
  }

  public TensorLogisticRegression setOrder(int value) {
    set(order, value);
    return this;
  }

  public BooleanParam inference() {
    return inference;
  }

  public boolean getInference() {
    return (Boolean) getOrDefault(inference);
  }

  public TensorLogisticRegression setInference(boolean value) {
    set(inference, value);
    return this;
  }

  public BooleanParam firth() {
    return firth;
  }

  public boolean getFirth() {
    return (Boolean) getOrDefault(firth);
  }

  public TensorLogisticRegression setFirth(boolean value) {
    set(firth, value);
    return this;
  }

  public Param<String> kernel() {
    return kernel;
  }

  public String getKernel() {
    return getOrDefault(kernel);
  }

  public TensorLogisticRegression setKernel(String value) {
    set(kernel, value);
    return this;
  }

  public IntParam driverFitMB() {
    return driverFitMB;
  }

  public int getDriverFitMB() {
    return (Integer) getOrDefault(driverFitMB);
  }

  public TensorLogisticRegression setDriverFitMB(int value) {
    set(driverFitMB, value);
    return this;
  }

  public DoubleParam lipschitz() {
    return lipschitz;
  }

  public double getLipschitz() {
    return (Double) getOrDefault(lipschitz);
  }

  public TensorLogisticRegression setLipschitz(double value) {
    set(lipschitz, value);
    return this;
  }

  public BooleanParam adaptiveLipschitz() {
    return adaptiveLipschitz;
  }

  public boolean getAdaptiveLipschitz() {
    return (Boolean) getOrDefault(adaptiveLipschitz);
  }

  public TensorLogisticRegression setAdaptiveLipschitz(boolean value) {
    set(adaptiveLipschitz, value);
    return this;
  }

  public Param<String> norm() {
    return norm;
  }

  public String getNorm() {
    return getOrDefault(norm);
  }

  public TensorLogisticRegression setNorm(String value) {
    set(norm, value);
    return this;
  }

  public DoubleParam q() {
    return q;
  }

  public double getQ() {
    return (Double) getOrDefault(q);
  }

  public TensorLogisticRegression setQ(double value) {
    set(q, value);
    return this;
  }

  public BooleanParam earlyRestart() {
    return earlyRestart;
  }

  public boolean getEarlyRestart() {
    return (Boolean) getOrDefault(earlyRestart);
  }

  public TensorLogisticRegression setEarlyRestart(boolean value) {
    set(earlyRestart, value);
    return this;
  }

  public Param<String> offsetCol() {
    return offsetCol;
  }

  public String getOffsetCol() {
    return getOrDefault(offsetCol);
  }

  public TensorLogisticRegression setOffsetCol(String value) {
    set(offsetCol, value);
    return this;
  }

  public Param<String> trialsCol() {
    return trialsCol;
  }

  public String getTrialsCol() {
    return getOrDefault(trialsCol);
  }

  public TensorLogisticRegression setTrialsCol(String value) {
    set(trialsCol, value);
    return this;
  }

  public BooleanParam fractional() {
    return fractional;
  }

  public boolean getFractional() {
    return (Boolean) getOrDefault(fractional);
  }

  public TensorLogisticRegression setFractional(boolean value) {
    set(fractional, value);
    return this;
  }

  public DoubleArrayParam penaltyFactors() {
    return penaltyFactors;
  }

  public double[] getPenaltyFactors() {
    return getOrDefault(penaltyFactors).clone();
  }

  public TensorLogisticRegression setPenaltyFactors(double[] value) {
    set(penaltyFactors, value.clone());
    return this;
  }

  public Param<String> covarianceType() {
    return covarianceType;
  }

  public String getCovarianceType() {
    return getOrDefault(covarianceType);
  }

  public TensorLogisticRegression setCovarianceType(String value) {
    set(covarianceType, value);
    return this;
  }

  public Param<String> clusterCol() {
    return clusterCol;
  }

  public String getClusterCol() {
    return getOrDefault(clusterCol);
  }

  public TensorLogisticRegression setClusterCol(String value) {
    set(clusterCol, value);
    return this;
  }

  public Param<String> referenceClass() {
    return referenceClass;
  }

  public String getReferenceClass() {
    return getOrDefault(referenceClass);
  }

  public TensorLogisticRegression setReferenceClass(String value) {
    set(referenceClass, value);
    return this;
  }

  /** For labels without names. */
  public TensorLogisticRegression setReferenceClass(int value) {
    return setReferenceClass(Integer.toString(value));
  }

  // MLlib's setters, returning this type so that chains can go on to ours.

  @Override
  public TensorLogisticRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setThresholds(double[] value) {
    super.setThresholds(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setLowerBoundsOnCoefficients(Matrix value) {
    super.setLowerBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setUpperBoundsOnCoefficients(Matrix value) {
    super.setUpperBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setLowerBoundsOnIntercepts(Vector value) {
    super.setLowerBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setUpperBoundsOnIntercepts(Vector value) {
    super.setUpperBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }

  @Override
  public TensorLogisticRegression setProbabilityCol(String value) {
    super.setProbabilityCol(value);
    return this;
  }
}
