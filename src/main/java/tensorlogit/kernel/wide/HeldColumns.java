package tensorlogit.kernel.wide;

import java.util.Arrays;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.wide.HeldRows.Piece;

/**
 * The Hessian at an anchor, as the rows' entries column by column. It follows a move of the
 * coefficients. Reading or changing one coefficient costs its column's entries, so work on a few
 * coefficients of each class costs nothing for the others.
 */
public final class HeldColumns {
  /** The last column is the intercept's. */
  private final int[] starts;

  private final int[] rowOf;
  private final double[] values;

  /** As shares of their sum. */
  private final double[] weights;

  /** By output and row: p, w p (1 - p), and how far the move has changed the margin. */
  private final double[][] probabilities;

  private final double[][] curvatures;
  private final double[][] changes;

  /** Σ p d over the outputs. */
  private final double[] means;

  /** From rows that hold their probabilities. */
  public HeldColumns(HeldRows rows, RowView view) {
    int count = rows.rows();
    int intercept = view.features();
    starts = new int[intercept + 2];
    for (Piece piece : rows.pieces()) {
      for (int column : piece.columns()) {
        starts[column + 1]++;
      }
    }
    starts[intercept + 1] = count;
    Arrays.parallelPrefix(starts, Math::addExact);
    rowOf = new int[starts[intercept + 1]];
    values = new double[rowOf.length];
    weights = new double[count];
    means = new double[count];
    probabilities = new double[view.outputs()][count];
    curvatures = new double[view.outputs()][count];
    changes = new double[view.outputs()][count];
    double total = rows.pieces().stream().flatMapToDouble(p -> Arrays.stream(p.weights())).sum();
    int[] next = starts.clone();
    int first = 0;
    for (Piece piece : rows.pieces()) {
      addEntries(piece, first, next);
      addRows(piece, first, total);
      first += piece.rows();
    }
  }

  private void addEntries(Piece piece, int first, int[] next) {
    for (int i = 0; i < piece.rows(); i++) {
      for (int e = piece.starts()[i]; e <= piece.starts()[i + 1]; e++) {
        boolean intercept = e == piece.starts()[i + 1];
        int at = next[intercept ? next.length - 2 : piece.columns()[e]]++;
        rowOf[at] = first + i;
        values[at] = intercept ? 1 : piece.values()[e];
      }
    }
  }

  private void addRows(Piece piece, int first, double total) {
    double[][] p = piece.numbers();
    int pivots = p.length - probabilities.length;
    double[] before = new double[p.length + 1];
    for (int i = 0; i < piece.rows(); i++) {
      weights[first + i] = piece.weights()[i] / total;
      for (int l = 0; l < p.length; l++) {
        before[l + 1] = before[l] + p[l][i];
      }
      // 1 - p is summed from the classes before and after.
      double after = 0;
      for (int l = p.length - 1; l >= pivots; after += p[l--][i]) {
        probabilities[l - pivots][first + i] = p[l][i];
        curvatures[l - pivots][first + i] = weights[first + i] * p[l][i] * (before[l] + after);
      }
    }
  }

  public int rows() {
    return weights.length;
  }

  /** Hears of a row, and its share of a coefficient's curvature. */
  public interface Leads {
    void hear(int row, double share);
  }

  /** Tells of the rows that have at least this share. */
  public void leadingRows(int output, int column, double least, Leads leads) {
    double[] c = curvatures[output];
    double total = Double.MIN_NORMAL;
    double most = 0;
    for (int e = starts[column]; e < starts[column + 1]; e++) {
      double part = c[rowOf[e]] * values[e] * values[e];
      total += part;
      most = part > most ? part : most;
    }
    for (int e = starts[column]; e < starts[column + 1] && most >= least * total; e++) {
      double share = c[rowOf[e]] * values[e] * values[e] / total;
      if (share >= least) {
        leads.hear(rowOf[e], share);
      }
    }
  }

  /** The Hessian's entry for two coefficients. */
  public double coupling(int output, int column, int otherOutput, int other) {
    if (starts[column + 1] - starts[column] > starts[other + 1] - starts[other]) {
      return coupling(otherOutput, other, output, column);
    }
    double sum = 0;
    for (int e = starts[column]; e < starts[column + 1]; e++) {
      int i = rowOf[e];
      int f = column == other ? e : Arrays.binarySearch(rowOf, starts[other], starts[other + 1], i);
      if (f >= 0) {
        double c =
            output == otherOutput
                ? curvatures[output][i]
                : -weights[i] * probabilities[output][i] * probabilities[otherOutput][i];
        sum += c * values[e] * values[f];
      }
    }
    return sum;
  }

  /** Forgets the move. */
  public void clear() {
    Arrays.fill(means, 0);
    for (double[] own : changes) {
      Arrays.fill(own, 0);
    }
  }

  public void move(int output, int column, double by) {
    double[] p = probabilities[output];
    double[] d = changes[output];
    for (int e = starts[column]; e < starts[column + 1]; e++) {
      int i = rowOf[e];
      double change = by * values[e];
      d[i] += change;
      means[i] += p[i] * change;
    }
  }

  /** One entry of the Hessian's product with the move. */
  public double product(int output, int column) {
    double[] p = probabilities[output];
    double[] d = changes[output];
    double[] c = curvatures[output];
    double sum = 0;
    for (int e = starts[column]; e < starts[column + 1]; e++) {
      int i = rowOf[e];
      sum +=
          values[e] * (changes.length == 1 ? c[i] * d[i] : weights[i] * p[i] * (d[i] - means[i]));
    }
    return sum;
  }
}
