package tensorlogit;

import static tensorlogit.logistic.spec.Preconditions.require;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.MetadataUtils;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import scala.Option;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.PaperSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.spark.Columns;

/** The estimator's params, checked against each other and the data, in the solver's terms. */
record Settings(TensorLogisticRegression params) {

  static final String MODEL_BASED = "model";
  static final String ROBUST = "robust";

  /** Refuses what no data could make right. */
  void checkBeforeReading() {
    SolverMethod method = SolverMethod.named(params.getMethod());
    boolean bounded = params.usingBoundConstrainedOptimization();
    require(
        method != SolverMethod.TENSOR || params.getOrder() > 1,
        "The method 'tensor' has orders 2 and 3: for first order, choose the method 'lbfgs'.");
    require(
        !method.isFromPaper()
            || !(bounded || params.getRegParam() * params.getElasticNetParam() > 0),
        "The method '%s' is for smooth objectives: for an L1 penalty or bounds, choose 'tensor'.",
        method.label());
    paper()
        .check(
            method,
            params.isSet(params.order()) ? OptionalInt.of(params.getOrder()) : OptionalInt.empty(),
            params.getRegParam() > 0 && !params.getFitIntercept() && !leavesFeaturesFree());
    require(
        !params.getFirth()
            || (params.getRegParam() == 0 && !bounded && method == SolverMethod.TENSOR),
        "Firth's correction is a penalty with a method of its own: leave regParam, the bounds and method unset.");
    require(Double.isFinite(params.getRegParam()), "regParam must be finite.");
    require(
        !params.getFractional() || params.getTrialsCol().isEmpty(),
        "A label cannot be both a count (trialsCol) and a share (fractional): give the successes with their trials, or the share with its trials as weights.");
    require(
        !columns().hasHalves() || params.getReferenceClass().isEmpty(),
        "Counts and shares have no classes, so they have no reference class.");
    require(
        !params.getFamily().equalsIgnoreCase("multinomial")
            || !(columns().hasHalves() || hasOffset()),
        "Offsets, counts and shares are for binomial fits, and the family is 'multinomial'.");
  }

  private boolean leavesFeaturesFree() {
    return params.isSet(params.penaltyFactors())
        && Arrays.stream(params.getPenaltyFactors()).anyMatch(factor -> factor == 0);
  }

  boolean hasOffset() {
    return !params.getOffsetCol().isEmpty();
  }

  /** Whether the user has asked for robust or clustered errors. */
  boolean asksForSandwich() {
    return params.getCovarianceType().equals(ROBUST) || !params.getClusterCol().isEmpty();
  }

  boolean usesSandwich() {
    return asksForSandwich() || params.getFractional();
  }

  /** To ask for a kind of errors is to ask for errors. */
  private boolean inference() {
    return params.isSet(params.inference())
        ? params.getInference()
        : asksForSandwich() && params.getRegParam() == 0;
  }

  private static @Nullable String named(String column) {
    return column.isEmpty() ? null : column;
  }

  Columns columns() {
    boolean weighted = params.isDefined(params.weightCol()) && !params.getWeightCol().isEmpty();
    return new Columns(
        params.getLabelCol(),
        params.getFeaturesCol(),
        weighted ? params.getWeightCol() : null,
        named(params.getOffsetCol()),
        named(params.getTrialsCol()),
        named(params.getClusterCol()),
        params.getFractional());
  }

  Kernel kernel() {
    return Kernel.named(params.getKernel());
  }

  long blockBytes() {
    double megabytes = Math.min(1024, params.getMaxBlockSizeInMB());
    return megabytes == 0
        ? BlockPacker.DEFAULT_BLOCK_BYTES
        : (long) Math.ceil(megabytes * (1 << 20));
  }

  ModelSpec model(DataSummary data, StructField label) {
    Option<Object> declared = MetadataUtils.getNumClasses(label);
    int classes =
        columns().hasHalves() || (hasOffset() && data.labels() < 2 && declared.isEmpty())
            ? 2
            : declared.isDefined() ? (Integer) declared.get() : data.labels();
    require(
        classes >= data.labels(),
        "The label column '%s' holds %s, but its metadata declares only %s classes.",
        label.name(),
        data.labels() - 1,
        classes);
    String family = params.getFamily().toLowerCase(Locale.ROOT);
    require(
        classes <= 2 || !family.equals("binomial"),
        "The family 'binomial' takes two classes, but the label column '%s' has %s.",
        label.name(),
        classes);
    boolean multinomial = classes > 2 || family.equals("multinomial");
    require(
        !(multinomial && params.getFirth()),
        "Firth's correction is for binomial fits, and this one is multinomial: use regParam instead.");
    require(
        !(multinomial && hasOffset()),
        "An offset is added to the log-odds of two classes, but the label column '%s' has %s.",
        label.name(),
        classes);
    if (params.isDefined(params.thresholds())) {
      int given = params.getThresholds().length;
      require(given == classes, "There are %s thresholds for %s classes.", given, classes);
    }
    int sets = multinomial ? classes : 1;
    require(
        (long) sets * data.features() <= Limits.COEFFICIENTS,
        "%s features and %s classes make more coefficients than the limit of %s.",
        data.features(),
        classes,
        Limits.COEFFICIENTS);
    return new ModelSpec(
        classes,
        multinomial,
        params.getFitIntercept(),
        params.getStandardization(),
        params.getRegParam(),
        params.getElasticNetParam(),
        params.usingBoundConstrainedOptimization() ? bounds(sets, data.features()) : null,
        penaltyFactors(data.features()),
        reference(data, ColumnNames.classes(label, classes)));
  }

  private double @Nullable [] penaltyFactors(int features) {
    if (!params.isSet(params.penaltyFactors())) {
      return null;
    }
    double[] factors = params.getPenaltyFactors();
    require(
        factors.length == features,
        "There are %s penaltyFactors for %s features.",
        factors.length,
        features);
    return factors;
  }

  private OptionalInt reference(DataSummary data, List<String> classes) {
    String name = params.getReferenceClass();
    if (name.isEmpty()) {
      return OptionalInt.empty();
    }
    int index =
        classes.contains(name)
            ? classes.indexOf(name)
            : name.matches("\\d{1,9}(\\.0)?") ? (int) Double.parseDouble(name) : -1;
    require(
        index >= 0 && index < classes.size(),
        "The referenceClass '%s' is none of the label's classes, which are %s.",
        name,
        Warnings.listed(IntStream.range(0, classes.size()).boxed().toList(), classes));
    require(
        data.classWeight(index) > 0,
        "No row has the referenceClass '%s', so nothing can be compared with it.",
        name);
    require(
        index == 0 || !hasOffset(),
        "An offset is added to the log-odds against the first class, so the referenceClass cannot be '%s': recode the label.",
        name);
    return OptionalInt.of(index);
  }

  private ModelSpec.Bounds bounds(int sets, int features) {
    double[][] lower =
        side(
            params.lowerBoundsOnCoefficients(),
            params.lowerBoundsOnIntercepts(),
            sets,
            features,
            -1);
    double[][] upper =
        side(
            params.upperBoundsOnCoefficients(),
            params.upperBoundsOnIntercepts(),
            sets,
            features,
            1);
    for (int k = 0; k < sets; k++) {
      for (int j = 0; j <= features; j++) {
        double from = lower[k][j];
        double to = upper[k][j];
        if (!(from <= to && from < Double.POSITIVE_INFINITY && to > Double.NEGATIVE_INFINITY)) {
          throw new IllegalArgumentException(
              "No number lies between the bounds %s and %s, in row %s for %s."
                  .formatted(from, to, k, j == features ? "the intercept" : "feature " + j));
        }
      }
    }
    return new ModelSpec.Bounds(lower, upper);
  }

  private double[][] side(
      Param<Matrix> onCoefficients, Param<Vector> onIntercepts, int sets, int features, int sign) {
    double[][] side = new double[sets][features + 1];
    for (double[] row : side) {
      Arrays.fill(row, sign * Double.POSITIVE_INFINITY);
    }
    if (params.isSet(onCoefficients)) {
      Matrix matrix = params.getOrDefault(onCoefficients);
      require(
          matrix.numRows() == sets && matrix.numCols() == features,
          "%s must be %s by %s, but is %s by %s.",
          onCoefficients.name(),
          sets,
          features,
          matrix.numRows(),
          matrix.numCols());
      copy(matrix, side);
    }
    if (params.isSet(onIntercepts)) {
      Vector vector = params.getOrDefault(onIntercepts);
      require(
          vector.size() == sets,
          "%s must have size %s, but has %s.",
          onIntercepts.name(),
          sets,
          vector.size());
      copy(vector, side);
    }
    for (double[] row : side) {
      Arrays.setAll(row, j -> StorableBounds.read(row[j]));
    }
    return side;
  }

  private static void copy(Matrix coefficients, double[][] rows) {
    double[] byColumn = coefficients.toArray();
    for (int i = 0; i < byColumn.length; i++) {
      rows[i % rows.length][i / rows.length] = byColumn[i];
    }
  }

  private static void copy(Vector intercepts, double[][] rows) {
    for (int k = 0; k < rows.length; k++) {
      rows[k][rows[k].length - 1] = intercepts.apply(k);
    }
  }

  /**
   * The initial model's coefficients. Like MLlib, this ignores one that does not fit, and warns.
   */
  static double @Nullable [][] start(
      @Nullable LogisticRegressionModel initial,
      ModelSpec spec,
      int features,
      Consumer<String> warn) {
    if (initial == null) {
      return null;
    }
    Matrix matrix = initial.coefficientMatrix();
    if (matrix.numRows() != spec.coefficientSets()
        || matrix.numCols() != features
        || initial.getFitIntercept() != spec.fitIntercept()) {
      warn.accept(
          "The initial model was ignored: it has %s by %s coefficients and fitIntercept %s, where this fit has %s by %s and %s."
              .formatted(
                  matrix.numRows(),
                  matrix.numCols(),
                  initial.getFitIntercept(),
                  spec.coefficientSets(),
                  features,
                  spec.fitIntercept()));
      return null;
    }
    double[][] start = new double[matrix.numRows()][features + 1];
    copy(matrix, start);
    copy(initial.interceptVector(), start);
    return start;
  }

  SolverSpec solver(double @Nullable [][] start) {
    return new SolverSpec(
        SolverMethod.named(params.getMethod()),
        params.getOrder(),
        params.isSet(params.maxIter()) ? OptionalInt.of(params.getMaxIter()) : OptionalInt.empty(),
        params.getTol(),
        inference(),
        params.getFirth(),
        kernel(),
        start,
        paper(),
        (long) params.getDriverFitMB() << 20);
  }

  private PaperSpec paper() {
    return new PaperSpec(
        params.isSet(params.lipschitz())
            ? OptionalDouble.of(params.getLipschitz())
            : OptionalDouble.empty(),
        params.getAdaptiveLipschitz(),
        params.getNorm().equals(PaperSpec.EUCLIDEAN_NORM),
        params.getQ(),
        params.getEarlyRestart());
  }
}
