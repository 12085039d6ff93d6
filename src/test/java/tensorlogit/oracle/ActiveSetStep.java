package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;
import static tensorlogit.oracle.Dyadic.ZERO;

import java.util.Arrays;

/**
 * Minimises a {@link LocalQuadratic} plus the L1 term, within the bounds. A coordinate is either
 * held at a corner (a bound, or 0 under L1) or free between two corners, and one changes sides at a
 * time.
 */
final class ActiveSetStep {
  /** The damping that makes a singular Hessian solvable lies this many bits above the rounding. */
  private static final int GUARD_BITS = 90;

  private final PreciseObjective f;
  private final int bits;
  private final int[] movable;
  private final Dyadic[][] hessian;
  private final Dyadic[] slope;
  private final Dyadic[] start;

  /** Where the step ends. */
  final Dyadic[] target;

  /** For a free coordinate, the sign that its L1 term takes. 0 for one that is held. */
  final int[] side;

  ActiveSetStep(LocalQuadratic model, int bits) {
    this.bits = bits;
    f = model.f;
    movable = f.movable();
    start = model.point;
    target = start.clone();
    side = new int[f.dimension()];
    slope = model.gradient.clone();
    hessian = new Dyadic[f.dimension()][f.dimension()];
    for (int a : movable) {
      for (int b : movable) {
        hessian[a][b] = b < a ? hessian[b][a] : model.hessian(a, b).rounded(bits);
      }
      Dyadic size = hessian[a][a].sign() > 0 ? hessian[a][a] : ONE;
      hessian[a][a] = hessian[a][a].plus(size.timesTwoTo(GUARD_BITS - bits)).rounded(bits);
      boolean held =
          isAt(a, f.lower[a]) || isAt(a, f.upper[a]) || (f.l1[a].sign() > 0 && isAt(a, 0));
      side[a] = held ? 0 : target[a].sign() < 0 ? -1 : 1;
    }
    int changes = 0;
    while ((advanceToCorner() || release()) && changes < 8 * movable.length) {
      changes++;
    }
  }

  private boolean isAt(int j, double corner) {
    return Double.isFinite(corner) && target[j].compareTo(Dyadic.of(corner)) == 0;
  }

  Dyadic[] change() {
    Dyadic[] change = new Dyadic[target.length];
    Arrays.setAll(change, j -> target[j].minus(start[j]));
    return change;
  }

  /** The corner that a free coordinate meets next in this direction, which may be infinite. */
  double cornerAhead(int j, int direction) {
    boolean towardsZero = f.l1[j].sign() > 0 && direction != side[j];
    return direction > 0
        ? Math.min(f.upper[j], towardsZero ? 0 : Double.POSITIVE_INFINITY)
        : Math.max(f.lower[j], towardsZero ? 0 : Double.NEGATIVE_INFINITY);
  }

  /** Moves the free coordinates towards their minimum, and says whether a corner stopped them. */
  private boolean advanceToCorner() {
    int[] free = Arrays.stream(movable).filter(j -> side[j] != 0).toArray();
    Dyadic[] move = newtonMove(free);
    Dyadic share = ONE;
    int stopped = -1;
    for (int a = 0; a < free.length; a++) {
      double corner = cornerAhead(free[a], move[a].sign());
      if (move[a].sign() != 0 && Double.isFinite(corner)) {
        Dyadic room = Dyadic.of(corner).minus(target[free[a]]).over(move[a], bits);
        if (room.compareTo(share) < 0) {
          share = room;
          stopped = a;
        }
      }
    }
    for (int a = 0; a < free.length; a++) {
      int j = free[a];
      Dyadic next = target[j].plus(share.times(move[a])).rounded(bits);
      double corner = cornerAhead(j, move[a].sign());
      if (Double.isFinite(corner)
          && (a == stopped || next.compareTo(Dyadic.of(corner)) * move[a].sign() > 0)) {
        next = Dyadic.of(corner);
        side[j] = 0;
      }
      Dyadic moved = next.minus(target[j]);
      for (int b : movable) {
        slope[b] = slope[b].plus(hessian[b][j].times(moved));
      }
      target[j] = next;
    }
    return stopped >= 0;
  }

  /** Gaussian elimination, which needs no pivoting on a positive definite matrix. */
  private Dyadic[] newtonMove(int[] free) {
    int size = free.length;
    Dyadic[][] system = new Dyadic[size][size + 1];
    for (int a = 0; a < size; a++) {
      int j = free[a];
      for (int b = a; b < size; b++) {
        system[a][b] = hessian[j][free[b]];
      }
      system[a][size] = slope[j].plus(f.l1[j].times(side[j])).negate().rounded(bits);
    }
    Dyadic[] inverses = new Dyadic[size];
    for (int k = 0; k < size; k++) {
      inverses[k] = ONE.over(system[k][k], bits);
      for (int a = k + 1; a < size; a++) {
        Dyadic factor = system[k][a].times(inverses[k]).rounded(bits).negate();
        for (int b = a; b <= size && factor.sign() != 0; b++) {
          system[a][b] = system[a][b].plus(factor.times(system[k][b])).rounded(bits);
        }
      }
    }
    Dyadic[] move = new Dyadic[size];
    for (int k = size - 1; k >= 0; k--) {
      Dyadic rest = system[k][size];
      for (int b = k + 1; b < size; b++) {
        rest = rest.minus(system[k][b].times(move[b]));
      }
      move[k] = rest.rounded(bits).times(inverses[k]).rounded(bits);
    }
    return move;
  }

  /** Frees the held coordinate that promises most, and says whether there was one. */
  private boolean release() {
    int best = -1;
    int bestSide = 0;
    int bestPromise = ZERO.magnitude();
    for (int j : movable) {
      for (int direction = -1; direction <= 1 && side[j] == 0; direction += 2) {
        int sign = target[j].sign() == 0 ? direction : target[j].sign();
        Dyadic pull = slope[j].plus(f.l1[j].times(sign));
        int promise = 2 * pull.magnitude() - hessian[j][j].magnitude();
        if (pull.sign() == -direction
            && !isAt(j, direction > 0 ? f.upper[j] : f.lower[j])
            && promise > bestPromise) {
          best = j;
          bestSide = sign;
          bestPromise = promise;
        }
      }
    }
    if (best >= 0) {
      side[best] = bestSide;
    }
    return best >= 0;
  }
}
