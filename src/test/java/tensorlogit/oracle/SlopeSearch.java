package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;
import static tensorlogit.oracle.Dyadic.ZERO;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Finds how far to follow a step, from the objective's slope alone: a difference of values would
 * drown in a far row's loss. The L1 term counts as its chord, which is never below it.
 */
final class SlopeSearch {
  private static final int MOST_DOUBLINGS = 6;
  private static final int MOST_HALVINGS = 30;

  private final PreciseObjective f;
  private final boolean[][] rivals;
  private final LocalQuadratic model;
  private final ActiveSetStep step;
  private final int bits;
  private final Dyadic[] move;
  private final Dyadic[][] change;
  private Dyadic penaltySlope = ZERO;
  private Dyadic penaltyCurvature = ZERO;
  private Dyadic promise = ZERO;

  SlopeSearch(LocalQuadratic model, boolean[][] rivals, ActiveSetStep step, int bits) {
    this.model = model;
    this.rivals = rivals;
    this.step = step;
    this.bits = bits;
    f = model.f;
    move = step.change();
    change = f.margins(move);
    for (int j : f.movable()) {
      Dyadic chord = f.l1[j].times(step.target[j].abs().minus(model.point[j].abs()));
      Dyadic pull = f.ridge[j].times(move[j]);
      penaltySlope = penaltySlope.plus(chord).plus(pull.times(model.point[j]));
      penaltyCurvature = penaltyCurvature.plus(pull.times(move[j]));
      promise = promise.minus(chord).minus(model.gradient[j].times(move[j]));
    }
  }

  /** What the step does to each margin. */
  Dyadic[][] change() {
    return change;
  }

  /** The model's rate of descent: the square of Newton's decrement. */
  double promise() {
    return promise.toDouble();
  }

  /** The new point, which is no worse than the old. */
  Dyadic[] next() {
    Dyadic t = length();
    if (t.compareTo(ONE) == 0) {
      return step.target;
    }
    Dyadic[] next = new Dyadic[move.length];
    Arrays.setAll(next, j -> model.point[j].plus(t.times(move[j])).rounded(bits));
    return next;
  }

  private Dyadic length() {
    double slope = slope(ONE);
    if (slope > 0) {
      // The slope only rises, so the first half gains more than the second loses.
      return slope < 0.1 && slope(ONE.timesTwoTo(-1)) < -0.1 ? ONE : shortened();
    }
    int doublings = 0;
    while (slope < -0.2
        && doublings < MOST_DOUBLINGS
        && meetsNoCorner(doublings + 1)
        && slope(ONE.timesTwoTo(doublings + 1)) < 0) {
      doublings++;
    }
    return ONE.timesTwoTo(doublings);
  }

  private boolean meetsNoCorner(int doublings) {
    for (int j : f.movable()) {
      if (move[j].sign() != 0) {
        double corner = step.cornerAhead(j, move[j].sign());
        Dyadic end = model.point[j].plus(move[j].timesTwoTo(doublings));
        if (step.side[j] == 0
            || (f.l1[j].sign() > 0 && model.point[j].sign() == -step.side[j])
            || (Double.isFinite(corner) && end.compareTo(Dyadic.of(corner)) != -move[j].sign())) {
          return false;
        }
      }
    }
    return true;
  }

  /** Bisects, at first over the lengths at which a class comes into sight or leaves it. */
  private Dyadic shortened() {
    List<Dyadic> marks = marks();
    int below = 0;
    int above = marks.size() - 1;
    while (above - below > 1) {
      int middle = (below + above) / 2;
      if (slope(marks.get(middle)) > 0) {
        above = middle;
      } else {
        below = middle;
      }
    }
    Dyadic low = marks.get(below);
    Dyadic high = marks.get(above);
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      Dyadic middle = low.plus(high).timesTwoTo(-1);
      double slope = slope(middle);
      if (slope > 0) {
        high = middle;
      } else if (slope > -0.2) {
        return middle;
      } else {
        low = middle;
      }
    }
    return low;
  }

  private List<Dyadic> marks() {
    List<Dyadic> marks = new ArrayList<>(List.of(ZERO, ONE));
    for (int i = 0; i < f.rows; i++) {
      for (int k = 0; k < f.classes; k++) {
        for (int l = 0; l < k; l++) {
          Dyadic speed = change[i][k].minus(change[i][l]);
          if (!rivals[i][k] || !rivals[i][l] || Math.abs(speed.toDouble()) < RowOdds.HORIZON) {
            continue;
          }
          Dyadic distance = model.margins[i][l].minus(model.margins[i][k]);
          for (int sign = -1; sign <= 1; sign += 2) {
            Dyadic way = distance.plus(Dyadic.of(sign * RowOdds.HORIZON));
            if (way.sign() == speed.sign() && way.abs().compareTo(speed.abs()) < 0) {
              marks.add(way.over(speed, bits));
            }
          }
        }
      }
    }
    Collections.sort(marks);
    return marks;
  }

  /** The slope at length t, in units of the promise. */
  private double slope(Dyadic t) {
    Dyadic sum = penaltySlope.plus(t.times(penaltyCurvature));
    Dyadic[] margins = new Dyadic[f.classes];
    for (int i = 0; i < f.rows; i++) {
      for (int k = 0; k < f.classes; k++) {
        margins[k] = model.margins[i][k].plus(t.times(change[i][k]));
      }
      RowOdds odds = RowOdds.of(margins, rivals[i]);
      Dyadic top = change[i][odds.top()];
      Dyadic own = odds.top() == f.labels[i] ? ZERO : top.minus(change[i][f.labels[i]]);
      for (int k = 0; k < f.classes; k++) {
        if (k != odds.top() && odds.p()[k] > 0) {
          own = own.plus(change[i][k].minus(top).times(odds.p()[k]));
        }
      }
      sum = sum.plus(f.weights[i].times(own));
    }
    return promise.sign() > 0 ? sum.over(promise, 53).toDouble() : sum.sign();
  }
}
