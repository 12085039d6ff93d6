package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;
import static tensorlogit.oracle.Dyadic.ZERO;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Farkas's alternative, decided without rounding: either the target is a sum of the vectors with
 * factors of at least 0, or some direction has a negative product with the target and with none of
 * the vectors. This is phase one of the revised simplex method, with the basis's inverse kept as
 * its adjugate. Either answer is checked against the input before it is returned.
 */
final class ExactSimplex {
  private final List<Dyadic[]> vectors;
  private final Dyadic[] target;
  private final int size;

  /** Each row of the inverse, and last the basic variable's value, all times the determinant. */
  private final Dyadic[][] table;

  /** The vector that is basic in each row. Artificial variables are negative. */
  private final int[] basis;

  private Dyadic determinant = ONE;

  private ExactSimplex(List<Dyadic[]> vectors, Dyadic[] target) {
    this.vectors = vectors;
    this.target = target;
    size = target.length;
    table = new Dyadic[size][];
    basis = new int[size];
    for (int r = 0; r < size; r++) {
      table[r] = Dyadic.zeros(size + 1);
      table[r][r] = target[r].sign() < 0 ? ONE.negate() : ONE;
      table[r][size] = target[r].abs();
      basis[r] = r - size;
    }
  }

  /** The direction, or nothing if the target lies in the vectors' cone. */
  static Optional<Dyadic[]> directionAwayFrom(Dyadic[] target, List<Dyadic[]> vectors) {
    return new ExactSimplex(vectors, target).solve();
  }

  private Optional<Dyadic[]> solve() {
    for (int pivots = 0; ; pivots++) {
      Dyadic[] direction = Dyadic.zeros(size);
      for (int r = 0; r < size; r++) {
        for (int a = 0; a < size && basis[r] < 0; a++) {
          direction[a] = direction[a].minus(table[r][a]);
        }
      }
      if (Dyadic.dot(target, direction).sign() >= 0) {
        checkCombination();
        return Optional.empty();
      }
      // Bland's rule is slower, but cannot cycle.
      int entering = entering(direction, pivots > 10 * size);
      if (entering < 0) {
        return Optional.of(direction);
      }
      pivot(entering);
    }
  }

  private int entering(Dyadic[] direction, boolean takeFirst) {
    int best = -1;
    Dyadic lowest = ZERO;
    for (int v = 0; v < vectors.size() && !(takeFirst && best >= 0); v++) {
      Dyadic product = Dyadic.dot(vectors.get(v), direction);
      if (product.compareTo(lowest) < 0) {
        best = v;
        lowest = product;
      }
    }
    return best;
  }

  private void pivot(int entering) {
    Dyadic[] column = new Dyadic[size];
    Arrays.setAll(column, r -> Dyadic.dot(vectors.get(entering), table[r]));
    int leaving = -1;
    for (int r = 0; r < size; r++) {
      if (column[r].sign() > 0) {
        int order =
            leaving < 0
                ? -1
                : table[r][size]
                    .times(column[leaving])
                    .compareTo(table[leaving][size].times(column[r]));
        leaving = order < 0 || (order == 0 && basis[r] < basis[leaving]) ? r : leaving;
      }
    }
    for (int r = 0; r < size; r++) {
      for (int a = 0; a <= size && r != leaving; a++) {
        table[r][a] =
            table[r][a]
                .times(column[leaving])
                .minus(table[leaving][a].times(column[r]))
                .overExactly(determinant);
      }
    }
    determinant = column[leaving];
    basis[leaving] = entering;
  }

  private void checkCombination() {
    for (int a = 0; a < size; a++) {
      Dyadic left = target[a].times(determinant);
      for (int r = 0; r < size; r++) {
        if (basis[r] >= 0) {
          left = left.minus(table[r][size].times(vectors.get(basis[r])[a]));
        }
      }
      if (left.sign() != 0 || table[a][size].sign() < 0 || determinant.sign() <= 0) {
        throw new IllegalStateException("The simplex method's combination misses its target.");
      }
    }
  }
}
