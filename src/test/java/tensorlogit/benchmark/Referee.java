package tensorlogit.benchmark;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import tensorlogit.testing.Rows;

/**
 * Judges answers with code that shares nothing with any contestant: the objective row by row, and a
 * plain Newton method with conjugate gradients, to take a good answer to the optimum.
 */
final class Referee {
  private static final int SLICES = 16;

  private final Rows rows;
  private final double ridge;
  private final double lasso;
  private final int sets;
  private final int width;
  private final double[] deviations;

  Referee(Workload workload, Rows rows) {
    this.rows = rows;
    ridge = workload.regParam() * (1 - workload.elasticNet());
    lasso = workload.regParam() * workload.elasticNet();
    sets = rows.classes() > 2 ? rows.classes() : 1;
    width = rows.features() + 1;
    double[] means = new double[width];
    double[] squares = new double[width];
    for (Rows.Example e : rows.examples()) {
      double[] x = values(e.features());
      for (int i = 0; i < x.length; i++) {
        means[column(e.features(), i)] += x[i] / rows.size();
        squares[column(e.features(), i)] += x[i] * x[i] / rows.size();
      }
    }
    double all = (double) rows.size() * workload.copies();
    deviations = new double[width];
    Arrays.setAll(
        deviations,
        j -> Math.sqrt(Math.max(0, squares[j] - means[j] * means[j]) * all / (all - 1)));
  }

  double[] deviations() {
    return Arrays.copyOf(deviations, width - 1);
  }

  private static double[] values(Vector x) {
    return x instanceof SparseVector sparse ? sparse.values() : x.toArray();
  }

  private static int column(Vector x, int entry) {
    return x instanceof SparseVector sparse ? sparse.indices()[entry] : entry;
  }

  /** Each class's margin; a binomial model's first is 0. */
  private double[] margins(double[] b, Vector features) {
    double[] x = values(features);
    double[] margins = new double[Math.max(2, sets)];
    for (int k = 0; k < sets; k++) {
      double sum = b[(k + 1) * width - 1];
      for (int i = 0; i < x.length; i++) {
        sum += b[k * width + column(features, i)] * x[i];
      }
      margins[sets == 1 ? 1 : k] = sum;
    }
    return margins;
  }

  private double[] logProbabilities(double[] b, Rows.Example e) {
    double[] m = margins(b, e.features());
    double highest = Arrays.stream(m).max().orElseThrow();
    double total = highest + Math.log(Arrays.stream(m).map(v -> Math.exp(v - highest)).sum());
    return Arrays.stream(m).map(v -> v - total).toArray();
  }

  /** {@code b} holds each coefficient set in turn, with its intercept last. */
  double objective(double[] b) {
    double loss =
        rows.examples().parallelStream()
            .mapToDouble(e -> -logProbabilities(b, e)[(int) e.label()])
            .sum();
    return loss / rows.size()
        + IntStream.range(0, b.length)
            .mapToDouble(i -> Math.abs(b[i]) * deviations[i % width])
            .map(size -> lasso * size + ridge * size * size / 2)
            .sum();
  }

  /** The mean of each row times its factors, one a class, plus the ridge's part for {@code v}. */
  private double[] mean(BiFunction<Integer, Rows.Example, double[]> factors, double[] v) {
    double[][] parts = new double[SLICES][v.length];
    IntStream.range(0, SLICES)
        .parallel()
        .forEach(
            slice -> {
              for (int row = slice * rows.size() / SLICES;
                  row < (slice + 1) * rows.size() / SLICES;
                  row++) {
                Rows.Example e = rows.examples().get(row);
                addRow(parts[slice], factors.apply(row, e), e.features());
              }
            });
    return IntStream.range(0, v.length)
        .mapToDouble(
            i ->
                Arrays.stream(parts).mapToDouble(part -> part[i]).sum() / rows.size()
                    + ridge * Math.pow(deviations[i % width], 2) * v[i])
        .toArray();
  }

  private void addRow(double[] sum, double[] factors, Vector features) {
    double[] x = values(features);
    for (int k = 0; k < sets; k++) {
      double factor = factors[sets == 1 ? 1 : k];
      sum[(k + 1) * width - 1] += factor;
      for (int i = 0; i < x.length; i++) {
        sum[k * width + column(features, i)] += factor * x[i];
      }
    }
  }

  /** The least objective along the iterates of one Newton system from b, which must be close. */
  double optimumNear(double[] b) {
    double[][] p =
        rows.examples().parallelStream()
            .map(e -> Arrays.stream(logProbabilities(b, e)).map(Math::exp).toArray())
            .toArray(double[][]::new);
    double[] g =
        mean(
            (row, e) ->
                IntStream.range(0, p[row].length)
                    .mapToDouble(k -> p[row][k] - (k == e.label() ? 1 : 0))
                    .toArray(),
            b);
    // The preconditioner standardises, and holds at zero what the L1 term holds there.
    double[] inverse = new double[b.length];
    double[] residual = new double[b.length];
    for (int i = 0; i < b.length; i++) {
      double deviation = deviations[i % width];
      boolean intercept = i % width == width - 1;
      boolean held =
          !intercept && (deviation == 0 || (b[i] == 0 && Math.abs(g[i]) <= lasso * deviation));
      inverse[i] = held ? 0 : intercept ? 1 : 1 / (deviation * deviation);
      residual[i] = -g[i] - lasso * deviation * Math.signum(b[i] == 0 ? -g[i] : b[i]);
    }
    double[] x = b.clone();
    double[] direction = new double[b.length];
    double best = objective(b);
    double previous = Double.POSITIVE_INFINITY;
    for (int step = 1; step <= 100; step++) {
      double size =
          IntStream.range(0, b.length)
              .mapToDouble(i -> inverse[i] * residual[i] * residual[i])
              .sum();
      double keep = size / previous;
      Arrays.setAll(direction, i -> inverse[i] * residual[i] + keep * direction[i]);
      double[] curved =
          mean((row, e) -> change(p[row], margins(direction, e.features())), direction);
      double length =
          size / IntStream.range(0, b.length).mapToDouble(i -> direction[i] * curved[i]).sum();
      if (!(length > 0) || size < 1e-26) {
        break;
      }
      Arrays.setAll(x, i -> x[i] + length * direction[i]);
      Arrays.setAll(residual, i -> residual[i] - length * curved[i]);
      previous = size;
      best = step % 20 == 0 ? Math.min(best, objective(x)) : best;
    }
    return Math.min(best, objective(x));
  }

  private static double[] change(double[] p, double[] d) {
    double mean = 0;
    for (int k = 0; k < p.length; k++) {
      mean += p[k] * d[k];
    }
    for (int k = 0; k < p.length; k++) {
      d[k] = p[k] * (d[k] - mean);
    }
    return d;
  }
}
