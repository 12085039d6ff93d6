package tensorlogit.benchmark;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import tensorlogit.testing.Rows;

/**
 * The rows as the {@link Referee} reads them, over the features that vary. A point holds every
 * class's coefficient of one feature after another's, and the intercepts last.
 */
final class RefereeRows {
  /** Fixed, so that sums repeat. */
  private static final int SLICES = 2;

  /** What one row contributes to a sum. */
  interface Factors {
    /** Replaces the row's margins, one for each coefficient set, by its factors. */
    void replace(int row, double[] margins);
  }

  final int size;
  final int sets;
  final int[] labels;

  /** The index in the data of each feature that varies. */
  final int[] features;

  final double[] deviations;
  final int[][] columns;
  final double[][] values;

  /** {@code copies} says how often each row is repeated, which the deviations depend on. */
  RefereeRows(Rows rows, int copies) {
    size = rows.size();
    sets = rows.classes() > 2 ? rows.classes() : 1;
    labels = rows.examples().stream().mapToInt(e -> (int) e.label()).toArray();
    columns = new int[size][];
    values = new double[size][];
    int[] every =
        rows.examples().stream().allMatch(e -> e.features() instanceof SparseVector)
            ? new int[0]
            : IntStream.range(0, rows.features()).toArray();
    int[] place = new int[rows.features()];
    Vector first = rows.examples().get(0).features();
    for (int i = 0; i < size; i++) {
      Vector x = rows.examples().get(i).features();
      columns[i] = x instanceof SparseVector sparse ? sparse.indices() : every;
      values[i] = x instanceof SparseVector sparse ? sparse.values() : x.toArray();
      for (int e = 0; e < columns[i].length; e++) {
        place[columns[i][e]] |= values[i][e] != 0 ? 1 : 0;
      }
    }
    // Only a feature of the first row can be a constant other than 0.
    for (int j : first.toSparse().indices()) {
      if (rows.examples().stream().allMatch(e -> e.features().apply(j) == first.apply(j))) {
        place[j] = 0;
      }
    }
    features = IntStream.range(0, place.length).filter(j -> place[j] != 0).toArray();
    if (features.length < place.length) {
      renumber(place);
    }
    deviations = deviations((double) size * copies);
  }

  private void renumber(int[] place) {
    Arrays.fill(place, -1);
    for (int a = 0; a < features.length; a++) {
      place[features[a]] = a;
    }
    for (int i = 0; i < size; i++) {
      int[] own = columns[i];
      double[] x = values[i];
      int[] kept = IntStream.range(0, own.length).filter(e -> place[own[e]] >= 0).toArray();
      columns[i] = Arrays.stream(kept).map(e -> place[own[e]]).toArray();
      values[i] =
          kept.length == x.length ? x : Arrays.stream(kept).mapToDouble(e -> x[e]).toArray();
    }
  }

  private double[] deviations(double all) {
    double[] sums = new double[features.length];
    double[] squares = new double[features.length];
    for (int i = 0; i < size; i++) {
      for (int e = 0; e < columns[i].length; e++) {
        sums[columns[i][e]] += values[i][e];
        squares[columns[i][e]] += values[i][e] * values[i][e];
      }
    }
    return IntStream.range(0, features.length)
        .mapToDouble(
            a -> Math.sqrt((squares[a] - sums[a] * sums[a] / size) / size * all / (all - 1)))
        .toArray();
  }

  int dimension() {
    return (features.length + 1) * sets;
  }

  void margins(int row, double[] b, double[] into) {
    System.arraycopy(b, features.length * sets, into, 0, sets);
    int[] own = columns[row];
    double[] x = values[row];
    for (int k = 0; k < sets; k++) {
      double sum = into[k];
      for (int e = 0; e < own.length; e++) {
        sum += b[own[e] * sets + k] * x[e];
      }
      into[k] = sum;
    }
  }

  /** The mean over the rows of their factors times their cells, or times the cells' squares. */
  double[] mean(double[] b, Factors factors, boolean squared) {
    double[][] parts =
        IntStream.range(0, SLICES)
            .parallel()
            .mapToObj(slice -> sum(slice, b, factors, squared))
            .toArray(double[][]::new);
    double[] mean = new double[b.length];
    for (double[] part : parts) {
      Arrays.setAll(mean, j -> mean[j] + part[j] / size);
    }
    return mean;
  }

  private double[] sum(int slice, double[] b, Factors factors, boolean squared) {
    double[] sum = new double[b.length];
    double[] work = new double[sets];
    for (int row = slice * size / SLICES; row < (slice + 1) * size / SLICES; row++) {
      margins(row, b, work);
      factors.replace(row, work);
      int[] own = columns[row];
      double[] x = values[row];
      for (int k = 0; k < sets; k++) {
        sum[features.length * sets + k] += work[k];
        for (int e = 0; e < own.length; e++) {
          sum[own[e] * sets + k] += work[k] * (squared ? x[e] * x[e] : x[e]);
        }
      }
    }
    return sum;
  }
}
