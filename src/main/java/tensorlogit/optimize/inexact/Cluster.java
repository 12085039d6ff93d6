package tensorlogit.optimize.inexact;

import java.util.Arrays;
import tensorlogit.optimize.Penalty;

/**
 * A few coordinates, over which the model is minimised exactly by an active-set method. Thousands
 * of these are solved at each sweep, so they share their scratch arrays and allocate nothing.
 */
final class Cluster {
  /** A pivot is a difference, and known only to this share of its diagonal entry. */
  private static final double FLATTEST = 1e-13;

  /** A slope that passes an L1 weight by less than this share of it is a tie. */
  private static final double TIE = 1e-14;

  private final Relaxation hessian;
  private final Penalty penalty;
  private final double[] diagonal;

  /** By member: its coordinate, its value, the smooth part's slope, and the change so far. */
  final int[] members;

  final double[] values;
  final double[] slopes;
  final double[] changes;
  int size;

  /** Each member's place in its group, and the group's couplings, which are NaN until needed. */
  private final int[] places;

  private double[][] couplings = new double[0][];

  /** The members that move, and the rows of their Cholesky factor. */
  private final int[] free;

  private final double[][] factor;
  private final double[] newton;

  /** {@code diagonal} includes the regulariser. */
  Cluster(Relaxation hessian, Penalty penalty, double[] diagonal, int capacity) {
    this.hessian = hessian;
    this.penalty = penalty;
    this.diagonal = diagonal;
    members = new int[capacity];
    places = new int[capacity];
    free = new int[capacity];
    values = new double[capacity];
    slopes = new double[capacity];
    changes = new double[capacity];
    newton = new double[capacity];
    factor = new double[capacity][capacity];
  }

  /** Room for the couplings of a group of this size. */
  static double[][] unknownCouplings(int size) {
    double[][] unknown = new double[size][];
    for (int a = 0; a < size; a++) {
      unknown[a] = new double[a];
      Arrays.fill(unknown[a], Double.NaN);
    }
    return unknown;
  }

  void clear(double[][] groupCouplings) {
    couplings = groupCouplings;
    size = 0;
  }

  /** In the group's order. */
  void add(int place, int coordinate, double value, double slope) {
    places[size] = place;
    members[size] = coordinate;
    values[size] = value;
    slopes[size] = slope;
    changes[size++] = 0;
  }

  private double entry(int a, int b) {
    if (a == b) {
      return diagonal[members[a]];
    }
    double[] row = couplings[places[Math.max(a, b)]];
    int at = places[Math.min(a, b)];
    if (Double.isNaN(row[at])) {
      row[at] = hessian.coupling(members[a], members[b]);
    }
    return row[at];
  }

  private double steepest(int a) {
    return penalty.steepest(members[a], values[a], slopes[a]);
  }

  private boolean isCorner(int a) {
    return penalty.isCorner(members[a], values[a]);
  }

  /** Makes member a the factor's nth. Returns the share of its curvature that is its own. */
  private double append(int n, int a) {
    free[n] = a;
    double[] row = factor[n];
    double whole = entry(a, a);
    double pivot = whole;
    for (int m = 0; m < n; m++) {
      double sum = entry(a, free[m]);
      for (int l = 0; l < m; l++) {
        sum -= row[l] * factor[m][l];
      }
      row[m] = sum / factor[m][m];
      pivot -= row[m] * row[m];
    }
    row[n] = Math.sqrt(Math.max(0, pivot) + FLATTEST * whole);
    return pivot / whole;
  }

  /** Marks each free member that has less than this share of its curvature to itself. */
  void markFollowers(double share, boolean[] byCoordinate) {
    for (int a = 0, n = 0; a < size; a++) {
      if (!isCorner(a)) {
        byCoordinate[members[a]] = append(n, a) < share;
        n += byCoordinate[members[a]] ? 0 : 1;
      }
    }
  }

  void minimise() {
    int entering = -1;
    for (int round = 0; round < 2 * size + 1; round++) {
      int count = 0;
      for (int a = 0; a < size; a++) {
        if (a == entering || !isCorner(a)) {
          append(count++, a);
        }
      }
      solve(count);
      double length = advance(count);
      entering = length < 1 ? -1 : mostPressing();
      if (!(length > 0) || (length == 1 && entering < 0)) {
        return;
      }
    }
  }

  private void solve(int count) {
    for (int n = 0; n < count; n++) {
      double sum = -steepest(free[n]);
      for (int m = 0; m < n; m++) {
        sum -= factor[n][m] * newton[m];
      }
      newton[n] = sum / factor[n][n];
    }
    for (int n = count - 1; n >= 0; n--) {
      newton[n] /= factor[n][n];
      for (int m = 0; m < n; m++) {
        newton[m] -= factor[n][m] * newton[n];
      }
    }
  }

  /** Takes Newton's step as far as the first corner, and returns that share of it. */
  private double advance(int count) {
    double length = 1;
    int stopped = -1;
    for (int n = 0; n < count; n++) {
      int a = free[n];
      if (!Double.isFinite(newton[n]) || (isCorner(a) && newton[n] * steepest(a) > 0)) {
        return 0;
      }
      double reach = Math.abs(corner(n) - values[a]);
      if (reach < length * Math.abs(newton[n])) {
        length = reach / Math.abs(newton[n]);
        stopped = n;
      }
    }
    for (int n = 0; n < count; n++) {
      int a = free[n];
      double change = length * newton[n];
      values[a] = n == stopped ? corner(n) : penalty.moved(members[a], values[a], change);
      changes[a] += change;
      for (int b = 0; b < size; b++) {
        slopes[b] += entry(a, b) * change;
      }
    }
    return length;
  }

  private double corner(int n) {
    return penalty.nextCorner(members[free[n]], values[free[n]], newton[n]);
  }

  private int mostPressing() {
    int best = -1;
    double most = 0;
    for (int a = 0; a < size; a++) {
      double urge = isCorner(a) ? Math.abs(steepest(a)) : 0;
      if (urge > TIE * penalty.weight(members[a]) && urge > most) {
        best = a;
        most = urge;
      }
    }
    return best;
  }
}
