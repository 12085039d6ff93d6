package tensorlogit;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.RandomAccess;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.inference.WaldTest;
import tensorlogit.logistic.spec.ModelSpec;

/** The lines of the coefficient table, made on demand: there may be millions. */
final class CoefficientLines extends AbstractList<Coefficient>
    implements RandomAccess, Serializable {
  private static final long serialVersionUID = 1;

  /** The 97.5% point of the normal distribution. */
  private static final double Z_95 = 1.959963984540054;

  private final double[][] estimates;
  private final List<String> features;
  private final boolean intercept;
  private final boolean multinomial;
  private final double @Nullable [][] covariance;

  /** The class whose log-odds a binomial model's lines are. */
  private final int outcome;

  CoefficientLines(
      double[][] coefficients, Optional<Covariance> source, ModelSpec spec, List<String> features) {
    this.features = features;
    outcome = 1 - spec.referenceClass().orElse(0);
    estimates =
        spec.referenceClass().isEmpty()
            ? coefficients
            : against(spec.referenceClass().getAsInt(), coefficients, spec.multinomial());
    intercept = spec.fitIntercept();
    multinomial = spec.multinomial();
    covariance = source.map(this::inTableOrder).orElse(null);
  }

  private static double[][] against(int reference, double[][] coefficients, boolean multinomial) {
    if (!multinomial) {
      return reference == 0
          ? coefficients
          : new double[][] {Vec.minus(new double[coefficients[0].length], coefficients[0])};
    }
    return IntStream.range(0, coefficients.length)
        .mapToObj(
            k ->
                k == reference
                    ? new double[coefficients[k].length]
                    : Vec.minus(coefficients[k], coefficients[reference]))
        .toArray(double[][]::new);
  }

  /** That these features have no effect in any class. Empty without a covariance. */
  Optional<TermTest> test(CategoryColumns.Span span) {
    if (covariance == null) {
      return Optional.empty();
    }
    // Without a reference class a feature's estimates add up to 0, which the test's rank allows
    // for.
    int[] lines =
        IntStream.range(0, size())
            .filter(line -> column(line) >= span.first() && column(line) < span.end())
            .toArray();
    double[] values =
        Arrays.stream(lines).mapToDouble(line -> estimates[line / width()][column(line)]).toArray();
    return WaldTest.of(values, Vec.select(covariance, lines))
        .map(
            test ->
                new TermTest(
                    span.column(), test.chiSquare(), test.degreesOfFreedom(), test.pValue()));
  }

  double @Nullable [][] covariance() {
    return covariance;
  }

  private double[][] inTableOrder(Covariance source) {
    double[][] matrix = new double[size()][size()];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j <= i; j++) {
        matrix[i][j] = source.between(i / width(), column(i), j / width(), column(j));
        matrix[j][i] = matrix[i][j];
      }
    }
    return matrix;
  }

  private int width() {
    return features.size() + (intercept ? 1 : 0);
  }

  /** A line's column among the estimates, where the intercept comes last. */
  private int column(int line) {
    int place = line % width();
    return !intercept ? place : place == 0 ? features.size() : place - 1;
  }

  @Override
  public int size() {
    return estimates.length * width();
  }

  @Override
  public Coefficient get(int line) {
    int set = Objects.checkIndex(line, size()) / width();
    int column = column(line);
    String term = column == features.size() ? Coefficient.INTERCEPT : features.get(column);
    int classIndex = multinomial ? set : outcome;
    double estimate = estimates[set][column];
    double error = covariance == null ? Double.NaN : Math.sqrt(covariance[line][line]);
    if (!(error > 0)) {
      return new Coefficient(term, classIndex, estimate, null, null, null, null, null);
    }
    double z = estimate / error;
    // The complementary function keeps its digits far into the tail.
    double p = Erf.erfc(Math.abs(z) / Math.sqrt(2));
    return new Coefficient(
        term, classIndex, estimate, error, z, p, estimate - Z_95 * error, estimate + Z_95 * error);
  }
}
