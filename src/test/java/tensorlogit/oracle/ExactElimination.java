package tensorlogit.oracle;

import java.util.ArrayList;
import java.util.List;

/**
 * Bareiss's elimination of a positive semidefinite matrix, which never rounds. Columns are taken in
 * order, and one is passed over if those before it explain it.
 */
final class ExactElimination {
  private final Dyadic[][] upper;
  private final List<Integer> kept = new ArrayList<>();
  private Dyadic determinant = Dyadic.ONE;

  /**
   * @param matrix only its upper triangle is read; it may have a right-hand side as a last column
   * @param tolerance as a Gram matrix's, a column is kept if this share of its norm is unexplained
   */
  ExactElimination(Dyadic[][] matrix, double tolerance) {
    upper = new Dyadic[matrix.length][];
    for (int a = 0; a < upper.length; a++) {
      upper[a] = matrix[a].clone();
    }
    for (int k = 0; k < upper.length; k++) {
      Dyadic pivot = upper[k][k];
      Dyadic least = matrix[k][k].times(tolerance).times(tolerance).times(determinant);
      if (pivot.sign() == 0 || pivot.compareTo(least) < 0) {
        continue;
      }
      for (int a = k + 1; a < upper.length; a++) {
        for (int b = a; b < upper[a].length; b++) {
          upper[a][b] =
              pivot
                  .times(upper[a][b])
                  .minus(upper[k][a].times(upper[k][b]))
                  .overExactly(determinant);
        }
      }
      determinant = pivot;
      kept.add(k);
    }
  }

  List<Integer> kept() {
    return kept;
  }

  /** Of the kept columns, and so positive. */
  Dyadic determinant() {
    return determinant;
  }

  /** The solution on the kept columns, times the determinant. */
  Dyadic[] scaledSolution() {
    int size = upper.length;
    Dyadic[] solution = Dyadic.zeros(size);
    for (int at = kept.size() - 1; at >= 0; at--) {
      int k = kept.get(at);
      Dyadic rest = upper[k][size].times(determinant);
      for (int b = k + 1; b < size; b++) {
        rest = rest.minus(upper[k][b].times(solution[b]));
      }
      solution[k] = rest.overExactly(upper[k][k]);
    }
    return solution;
  }
}
