package tensorlogit.optimize.inexact;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Interruption;
import tensorlogit.linalg.Pieces;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Penalty;

/**
 * Minimises r·h + h'(H + μD)h/2 + penalty(x + h), as far as it is asked to, with products by H
 * alone. D is the model's diagonal. It can go on after r has changed.
 *
 * <p>Conjugate gradients run on a face of the penalty, on which it is linear. When they have left
 * the face far enough behind, the step is projected back, and a new face is chosen, after Moré and
 * Toraldo (1991). Without a penalty there is one face. Where the model allows it, {@link
 * CoordinateDescent} goes before each.
 */
final class StepSolver {
  /** A face is left once its residual is this share of what lies beyond it. */
  private static final double LEAVE_AT = 0.3;

  /** The share of its linear promise that a projected move must keep. */
  private static final double SUFFICIENT = 0.1;

  /** The share of the average gain at which a rough solve ends. */
  private static final double SATED = 0.4;

  private static final int MOST_PRODUCTS = 250;

  private final LocalModel model;
  private final Penalty penalty;
  private final double mu;
  private final double[] diagonal;
  private final double[] x;

  /** h, and the smooth part's gradient there. */
  private final double[] step;

  private final double[] slope;
  private final @Nullable CoordinateDescent coordinates;
  private int products;

  StepSolver(LocalModel model, Penalty penalty, double[] x, double[] r, double mu) {
    this.model = model;
    this.penalty = penalty;
    this.mu = mu;
    this.x = x;
    diagonal = model.diagonal();
    step = new double[x.length];
    slope = r.clone();
    coordinates =
        model
            .relaxation()
            .map(hessian -> new CoordinateDescent(model, hessian, penalty, mu, x, step, slope))
            .orElse(null);
  }

  double[] step() {
    return step.clone();
  }

  int products() {
    return products;
  }

  /** r += factor · change. */
  void tilt(double factor, double[] change) {
    Vec.addScaled(slope, factor, change);
  }

  /** The size of the least subgradient, which is 0 at the solution. */
  private double residual() {
    if (penalty.isZero()) {
      return size(slope, diagonal);
    }
    double[] y = new double[x.length];
    Arrays.setAll(y, this::at);
    return size(penalty, y, slope, diagonal);
  }

  /** The same at any point, from the smooth part's gradient. */
  static double size(Penalty penalty, double[] y, double[] gradient, double[] diagonal) {
    if (penalty.isZero()) {
      return size(gradient, diagonal);
    }
    double sum = 0;
    for (int j = 0; j < y.length; j++) {
      sum += promise(penalty, j, y[j], penalty.steepest(j, y[j], gradient[j]), diagonal[j]);
    }
    return Math.sqrt(sum);
  }

  /** The slope times the step that one coordinate would take alone, as far as the next corner. */
  static double promise(Penalty penalty, int j, double y, double steepest, double curvature) {
    if (steepest == 0) {
      return 0;
    }
    double reach = Math.abs(penalty.nextCorner(j, y, -steepest) - y);
    return Math.abs(steepest) * Math.min(Math.abs(steepest) / curvature, reach);
  }

  /** In the norm of the inverse of the model's diagonal. */
  static double size(double[] gradient, double[] diagonal) {
    double sum = 0;
    for (int j = 0; j < gradient.length; j++) {
      sum += gradient[j] * gradient[j] / diagonal[j];
    }
    return Math.sqrt(sum);
  }

  private double[] steepest() {
    double[] least = new double[x.length];
    for (int j = 0; j < least.length; j++) {
      least[j] = penalty.steepest(j, at(j), slope[j]);
    }
    return least;
  }

  private double at(int j) {
    return penalty.moved(j, x[j], step[j]);
  }

  private double[] times(double[] v) {
    Interruption.check();
    products++;
    double[] product = model.times(v);
    for (int j = 0; j < v.length && mu > 0; j++) {
      product[j] += mu * diagonal[j] * v[j];
    }
    return product;
  }

  /**
   * Goes on until the residual is at most {@code goal}, or no longer falls.
   *
   * @param rough whether to stop too once a product gains far less than the average one, as Nash
   *     and Sofer (1990) do. The residual can stay large long after the step has all but its whole
   *     gain.
   */
  void solve(double goal, boolean rough) {
    int limit = products + MOST_PRODUCTS;
    relax(goal);
    while (products < limit && residual() > goal) {
      if (!new Face().descend(goal, limit, rough)) {
        return;
      }
      relax(goal);
    }
  }

  /** Coordinate descent, if the model allows it and the goal is not reached. */
  private void relax(double goal) {
    if (coordinates != null && residual() > goal) {
      double[] from = step.clone();
      products += coordinates.descend(goal);
      Vec.addScaled(slope, 1, times(Vec.minus(step, from)));
    }
  }

  /** The coordinates that may move from the current step, each within its orthant and box. */
  private final class Face {
    /** The gradient on the face, negated. */
    private final double[] pull = Vec.times(-1, penalty.isZero() ? slope : steepest());

    private final int[] held;

    /** How far each coordinate may move either way. */
    private final double[] down;

    private final double[] up;

    /** The move so far, and its product. */
    private final double[] move = new double[x.length];

    private final double[] curved = new double[x.length];

    Face() {
      int limited = penalty.isZero() ? 0 : x.length;
      down = new double[limited];
      up = new double[limited];
      int[] stuck = new int[limited];
      int count = 0;
      boolean[] follows = coordinates == null ? new boolean[limited] : coordinates.followers();
      for (int j = 0; j < limited; j++) {
        double y = at(j);
        double side = y == 0 ? pull[j] : y;
        boolean kinked = penalty.weight(j) > 0;
        down[j] = Math.max(penalty.lower(j), kinked && side >= 0 ? 0 : penalty.lower(j)) - y;
        up[j] = Math.min(penalty.upper(j), kinked && side <= 0 ? 0 : penalty.upper(j)) - y;
        if (follows[j] || (pull[j] == 0 && (down[j] == 0 || up[j] == 0))) {
          pull[j] = 0;
          stuck[count++] = j;
        }
      }
      held = Arrays.copyOf(stuck, count);
    }

    /** Whether to go on. */
    boolean descend(double goal, int limit, boolean rough) {
      UnaryOperator<double[]> inverse = model.preconditioner(held, mu);
      double[] residual = pull.clone();
      double[] direction = inverse.apply(residual).clone();
      double agreement = dot(residual, direction);
      int steps = 0;
      double gained = 0;
      boolean sated = false;
      while (products < limit && agreement > 0) {
        double[] product = times(direction);
        double length = agreement / dot(direction, product);
        if (!(length > 0 && length < Double.POSITIVE_INFINITY)) {
          break;
        }
        steps++;
        gained += length * agreement;
        sated = rough && steps * length * agreement <= SATED * gained;
        for (int j : held) {
          curved[j] += length * product[j];
          product[j] = 0;
        }
        double left = advance(length, direction, product, residual);
        if (sated || left <= goal || left <= LEAVE_AT * misfit()) {
          break;
        }
        double[] next = inverse.apply(residual);
        double before = agreement;
        agreement = dot(residual, next);
        turn(direction, agreement / before, next);
      }
      return steps > 0 && project() && !(sated && penalty.isZero());
    }

    /** Returns the size of the new residual. One loop, since long vectors wait on memory. */
    private double advance(double length, double[] direction, double[] product, double[] residual) {
      return Math.sqrt(
          Pieces.sum(
              move.length,
              (from, to) -> {
                double sum = 0;
                for (int j = from; j < to; j++) {
                  move[j] += length * direction[j];
                  curved[j] += length * product[j];
                  residual[j] -= length * product[j];
                  sum += residual[j] * residual[j] / diagonal[j];
                }
                return sum;
              }));
    }

    private static void turn(double[] direction, double kept, double[] next) {
      Pieces.sum(
          next.length,
          (from, to) -> {
            for (int j = from; j < to; j++) {
              direction[j] = next[j] + kept * direction[j];
            }
            return 0;
          });
    }

    private static double dot(double[] a, double[] b) {
      return Pieces.sum(a.length, (from, to) -> Vec.dot(a, b, from, to));
    }

    /** The residual that would come of stopping at the face's edge, and of the held coordinates. */
    private double misfit() {
      double sum = 0;
      for (int j = 0; j < up.length; j++) {
        double beyond =
            move[j] > up[j] ? move[j] - up[j] : move[j] < down[j] ? move[j] - down[j] : 0;
        sum += beyond * beyond * diagonal[j];
      }
      for (int j : held) {
        double urge = penalty.steepest(j, at(j), slope[j] + curved[j]);
        sum += promise(penalty, j, at(j), urge, diagonal[j]);
      }
      return Math.sqrt(sum);
    }

    /** Takes the longest of some shares of the move that does well when cut off at the edges. */
    private boolean project() {
      double edge = firstEdge();
      for (double share = 1; share > 1e-15; share = shorter(share, edge)) {
        double[] inside = Vec.times(share, move);
        boolean cut = false;
        for (int j = 0; j < up.length; j++) {
          if (inside[j] > up[j] || inside[j] < down[j]) {
            inside[j] = inside[j] > up[j] ? up[j] : down[j];
            cut = true;
          }
        }
        double[] product = cut ? times(inside) : Vec.times(share, curved);
        double linear = Vec.dot(pull, inside);
        if (!cut || (linear > 0 && linear - Vec.dot(inside, product) / 2 >= SUFFICIENT * linear)) {
          take(inside);
          Vec.addScaled(slope, 1, product);
          return true;
        }
      }
      return false;
    }

    /** The share of the move at which a coordinate that starts inside first passes an edge. */
    private double firstEdge() {
      double edge = 1;
      for (int j = 0; j < up.length; j++) {
        double room = move[j] > 0 ? up[j] : down[j];
        if (room != 0 && Math.abs(room) < edge * Math.abs(move[j])) {
          edge = room / move[j];
        }
      }
      return edge * (1 + 1e-12);
    }

    /** Never skips that edge: short of it, the next face would be this one again. */
    private static double shorter(double share, double edge) {
      double next = share * (share > 0.2 ? 0.5 : 0.2);
      return next < edge && edge < share ? edge : next;
    }

    private void take(double[] inside) {
      for (int j = 0; j < step.length; j++) {
        boolean edge =
            j < up.length && inside[j] != 0 && (inside[j] == up[j] || inside[j] == down[j]);
        step[j] = edge ? penalty.nearestCorner(j, at(j) + inside[j]) - x[j] : step[j] + inside[j];
      }
    }
  }
}
