package tensorlogit.testing;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Maximum likelihood and its covariances from the textbook formulas, sharing no code with the
 * solver. Class 0 is the reference, and coefficients lie class by class.
 */
public final class NaiveGlm {
  /** A row with a count, or a share, of each class. The offset is class 1's. */
  public record Case(double[] x, double[] counts, double weight, double offset, int cluster) {}

  private final List<Case> rows;
  private final int classes;
  private final int width;
  private RealVector estimates;

  public NaiveGlm(List<Case> rows) {
    this.rows = rows;
    classes = rows.get(0).counts.length;
    width = rows.get(0).x.length;
    estimates = new ArrayRealVector((classes - 1) * width);
    for (int step = 0; step < 25; step++) {
      RealVector slope = rows.stream().map(this::score).reduce(RealVector::add).orElseThrow();
      estimates = estimates.add(covariance().operate(slope));
    }
  }

  public double[] estimates() {
    return estimates.toArray();
  }

  /** Moves to other estimates, such as Firth's. */
  public void moveTo(double[] others) {
    estimates = new ArrayRealVector(others);
  }

  public double[] probabilities(Case row) {
    double[] odds = new double[classes];
    Arrays.setAll(
        odds,
        k ->
            k == 0
                ? 1
                : Math.exp(
                    row.offset
                        + estimates
                            .getSubVector((k - 1) * width, width)
                            .dotProduct(new ArrayRealVector(row.x))));
    double sum = Arrays.stream(odds).sum();
    return Arrays.stream(odds).map(one -> one / sum).toArray();
  }

  private RealVector score(Case row) {
    double[] p = probabilities(row);
    double trials = Arrays.stream(row.counts).sum();
    double[] score = new double[estimates.getDimension()];
    Arrays.setAll(
        score,
        i ->
            row.weight
                * (row.counts[1 + i / width] - trials * p[1 + i / width])
                * row.x[i % width]);
    return new ArrayRealVector(score);
  }

  public RealMatrix covariance() {
    double[][] information = new double[estimates.getDimension()][estimates.getDimension()];
    for (Case row : rows) {
      double[] p = probabilities(row);
      double mass = row.weight * Arrays.stream(row.counts).sum();
      for (int i = 0; i < information.length; i++) {
        for (int j = 0; j < information.length; j++) {
          double same = i / width == j / width ? 1 : 0;
          information[i][j] +=
              mass
                  * p[1 + i / width]
                  * (same - p[1 + j / width])
                  * row.x[i % width]
                  * row.x[j % width];
        }
      }
    }
    return MatrixUtils.inverse(MatrixUtils.createRealMatrix(information));
  }

  public RealMatrix sandwich(boolean clustered) {
    Map<Integer, RealVector> units = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      if (Arrays.stream(rows.get(i).counts).sum() * rows.get(i).weight > 0) {
        units.merge(clustered ? rows.get(i).cluster : i, score(rows.get(i)), RealVector::add);
      }
    }
    RealMatrix meat =
        units.values().stream().map(s -> s.outerProduct(s)).reduce(RealMatrix::add).orElseThrow();
    return covariance()
        .multiply(meat)
        .multiply(covariance())
        .scalarMultiply(clustered ? units.size() / (units.size() - 1.0) : 1);
  }

  public double deviance() {
    double sum = 0;
    for (Case row : rows) {
      double trials = Arrays.stream(row.counts).sum();
      for (int k = 0; k < classes; k++) {
        sum +=
            row.counts[k] == 0
                ? 0
                : row.weight
                    * row.counts[k]
                    * Math.log(row.counts[k] / trials / probabilities(row)[k]);
      }
    }
    return 2 * sum;
  }

  /** Of a binomial model of whole counts. */
  public double aic() {
    double sum = 0;
    for (Case row : rows) {
      BinomialDistribution counts =
          new BinomialDistribution(
              null, (int) (row.counts[0] + row.counts[1]), probabilities(row)[1]);
      sum += row.weight * counts.logProbability((int) row.counts[1]);
    }
    return 2 * (estimates.getDimension() - sum);
  }
}
