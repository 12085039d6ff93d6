package tensorlogit.logistic.spec;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The objective, in MLlib's terms. Coefficient arrays here are in the features' own units, with a
 * row for each coefficient set (one if binomial, else one a class) and the intercept last.
 *
 * @param classes the model's classes, whether or not they have rows
 * @param penaltyFactors one for each feature; null if all are 1
 * @param referenceClass the class against which covariances are told. It does not change the model.
 */
public record ModelSpec(
    int classes,
    boolean multinomial,
    boolean fitIntercept,
    boolean standardization,
    double regParam,
    double elasticNet,
    @Nullable Bounds bounds,
    double @Nullable [] penaltyFactors,
    OptionalInt referenceClass) {

  /** With every feature penalised alike, and no reference class. */
  public ModelSpec(
      int classes,
      boolean multinomial,
      boolean fitIntercept,
      boolean standardization,
      double regParam,
      double elasticNet,
      @Nullable Bounds bounds) {
    this(
        classes,
        multinomial,
        fitIntercept,
        standardization,
        regParam,
        elasticNet,
        bounds,
        null,
        OptionalInt.empty());
  }

  /** Limits on the coefficients, infinite where there is none. */
  public record Bounds(double[][] lower, double[][] upper) {}

  /** The plain binomial model with an intercept and an L2 penalty. */
  public static ModelSpec binomial(double regParam) {
    return new ModelSpec(2, false, true, true, regParam, 0, null);
  }

  /** The value nearest 0 that a coefficient's bounds allow. */
  public double nearestZero(int set, int column) {
    return Math.max(lower(set, column), Math.min(upper(set, column), 0));
  }

  public boolean excludesZero(int column) {
    return bounds != null
        && IntStream.range(0, coefficientSets()).anyMatch(set -> nearestZero(set, column) != 0);
  }

  public int coefficientSets() {
    return multinomial ? classes : 1;
  }

  public ModelSpec withPenalty(double strength, double share) {
    return new ModelSpec(
        classes,
        multinomial,
        fitIntercept,
        standardization,
        strength,
        share,
        bounds,
        penaltyFactors,
        referenceClass);
  }

  public ModelSpec withFeatures(@Nullable Bounds limits, double @Nullable [] factors) {
    return new ModelSpec(
        classes,
        multinomial,
        fitIntercept,
        standardization,
        regParam,
        elasticNet,
        limits,
        factors,
        referenceClass);
  }

  /** 1 for the intercept, which has no penalty to multiply. */
  public double penaltyFactor(int column) {
    return penaltyFactors == null || column == penaltyFactors.length ? 1 : penaltyFactors[column];
  }

  public boolean penalises(int feature) {
    return regParam > 0 && penaltyFactor(feature) > 0;
  }

  /** Whether any feature is. */
  public boolean isPenalised() {
    return regParam > 0
        && (penaltyFactors == null || Arrays.stream(penaltyFactors).anyMatch(factor -> factor > 0));
  }

  /** Whether every feature is, so that none can grow for ever. */
  public boolean penalisesAll() {
    return isPenalised()
        && (penaltyFactors == null || Arrays.stream(penaltyFactors).allMatch(factor -> factor > 0));
  }

  public boolean isPartlyPenalised() {
    return isPenalised() && !penalisesAll();
  }

  /** Whether the fit is plain maximum likelihood, as R's statistics assume. */
  public boolean isMaximumLikelihood() {
    return !isPenalised() && bounds == null;
  }

  public double lower(int set, int column) {
    return bounds == null ? Double.NEGATIVE_INFINITY : bounds.lower()[set][column];
  }

  public double upper(int set, int column) {
    return bounds == null ? Double.POSITIVE_INFINITY : bounds.upper()[set][column];
  }
}
