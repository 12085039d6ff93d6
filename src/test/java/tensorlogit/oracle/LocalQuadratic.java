package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;
import static tensorlogit.oracle.Dyadic.ZERO;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The gradient and Hessian of the loss and the ridge at a point, summed exactly from {@link
 * RowOdds}.
 *
 * <p>A step implies new probabilities, linear in the step. Where it implies a negative one for an
 * unlikely class, that class can be set aside for the row. Without this, Newton's method moves a
 * far row's margin by 1 an iteration, and is blind to the other rows meanwhile.
 */
final class LocalQuadratic {
  private static final double UNLIKELY = 1e-3;

  /** A class in a row. */
  record Entry(int row, int label) {}

  final PreciseObjective f;
  final Dyadic[] point;
  final Dyadic[][] margins;
  final Dyadic[] gradient;
  private final RowOdds[] odds;
  private final boolean[][] aside;

  /** For classes k > l, Σ w p_k p_l x x', laid out like the objective's products. */
  private final Dyadic[][][] couplings;

  LocalQuadratic(PreciseObjective f, boolean[][] rivals, Dyadic[] point) {
    this.f = f;
    this.point = point;
    margins = f.margins(point);
    odds = new RowOdds[f.rows];
    Arrays.setAll(odds, i -> RowOdds.of(margins[i], rivals[i]));
    aside = new boolean[f.rows][f.classes];
    gradient = new Dyadic[f.dimension()];
    Arrays.setAll(gradient, j -> f.ridge[j].times(point[j]));
    couplings = new Dyadic[f.classes][][];
    for (int k = 0; k < f.classes; k++) {
      couplings[k] = new Dyadic[k][];
      Arrays.setAll(couplings[k], l -> Dyadic.zeros(f.products[0].length));
    }
    for (int i = 0; i < f.rows; i++) {
      add(i, f.weights[i]);
    }
  }

  private void add(int i, Dyadic weight) {
    Dyadic[] p = probabilities(i);
    for (int k = 0; k < f.classes; k++) {
      Dyadic residual = weight.times(k == f.labels[i] ? p[k].minus(ONE) : p[k]);
      for (int j = k * f.width; j < (k + 1) * f.width; j++) {
        if (f.lower[j] < f.upper[j]) {
          gradient[j] = gradient[j].plus(residual.times(f.x[i][j % f.width]));
        }
      }
      for (int l = 0; l < k && !aside[i][k]; l++) {
        Dyadic coupling = weight.times(coupling(i, k, l));
        Dyadic[] sums = couplings[k][l];
        for (int e = 0; e < sums.length && coupling.sign() != 0; e++) {
          sums[e] = sums[e].plus(coupling.times(f.products[i][e]));
        }
      }
    }
  }

  private double coupling(int i, int k, int l) {
    return aside[i][l] ? 0 : odds[i].p()[k] * odds[i].p()[l];
  }

  /** They add up to exactly 1. */
  private Dyadic[] probabilities(int i) {
    Dyadic[] p = Dyadic.zeros(f.classes);
    Dyadic rest = ONE;
    for (int k = 0; k < p.length; k++) {
      if (k != odds[i].top() && !aside[i][k]) {
        p[k] = Dyadic.of(odds[i].p()[k]);
        rest = rest.minus(p[k]);
      }
    }
    p[odds[i].top()] = rest;
    return p;
  }

  Dyadic hessian(int first, int second) {
    int k = Math.max(first, second) / f.width;
    int l = Math.min(first, second) / f.width;
    int a = Math.max(first % f.width, second % f.width);
    int e = a * (a + 1) / 2 + Math.min(first % f.width, second % f.width);
    if (k != l) {
      return couplings[k][l][e].negate();
    }
    Dyadic sum = first == second ? f.ridge[first] : ZERO;
    for (int other = 0; other < f.classes; other++) {
      sum = other == k ? sum : sum.plus(couplings[Math.max(k, other)][Math.min(k, other)][e]);
    }
    return sum;
  }

  /** The probability that a change of the row's margins implies; both are times {@code scale}. */
  private Dyadic implied(int i, int k, Dyadic[] change, Dyadic scale) {
    Dyadic value = scale.times(odds[i].p()[k]);
    for (int l = 0; l < f.classes; l++) {
      value = l == k ? value : value.plus(change[k].minus(change[l]).times(coupling(i, k, l)));
    }
    return value;
  }

  /** The same for all classes, with 0 for those set aside. They add up to exactly the scale. */
  Dyadic[] implied(int i, Dyadic[] change, Dyadic scale) {
    Dyadic[] all = Dyadic.zeros(f.classes);
    Dyadic rest = scale;
    for (int k = 0; k < all.length; k++) {
      if (k != odds[i].top() && !aside[i][k]) {
        all[k] = implied(i, k, change, scale);
        rest = rest.minus(all[k]);
      }
    }
    all[odds[i].top()] = rest;
    return all;
  }

  /** The entries that this change of the margins would set aside, or bring back. */
  List<Entry> misplaced(Dyadic[][] change) {
    List<Entry> misplaced = new ArrayList<>();
    for (int i = 0; i < f.rows; i++) {
      for (int k = 0; k < f.classes; k++) {
        double p = odds[i].p()[k];
        if (p > 0 && p < UNLIKELY && aside[i][k] != (implied(i, k, change[i], ONE).sign() < 0)) {
          misplaced.add(new Entry(i, k));
        }
      }
    }
    return misplaced;
  }

  void toggle(Entry entry) {
    int i = entry.row();
    add(i, f.weights[i].negate());
    aside[i][entry.label()] = !aside[i][entry.label()];
    add(i, f.weights[i]);
  }

  /** About what the entries that are set aside still add to the objective. */
  double lossAside() {
    double sum = 0;
    for (int i = 0; i < f.rows; i++) {
      for (int k = 0; k < f.classes; k++) {
        sum += aside[i][k] ? f.weights[i].toDouble() * odds[i].p()[k] : 0;
      }
    }
    return sum;
  }

  double roughValue() {
    double sum = f.penalty(point).toDouble();
    for (int i = 0; i < f.rows; i++) {
      double behind = margins[i][odds[i].top()].minus(margins[i][f.labels[i]]).toDouble();
      sum += f.weights[i].toDouble() * (behind + odds[i].surprise());
    }
    return sum;
  }
}
