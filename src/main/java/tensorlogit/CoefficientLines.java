package tensorlogit;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.inference.Covariance;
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

  CoefficientLines(Solution solution, ModelSpec spec, List<String> features) {
    this.features = features;
    estimates = solution.coefficients();
    intercept = spec.fitIntercept();
    multinomial = spec.multinomial();
    covariance = solution.covariance().map(this::inTableOrder).orElse(null);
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
    int classIndex = multinomial ? set : 1;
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
