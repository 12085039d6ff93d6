package tensorlogit.logistic.proof;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.MovementPass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * A direction along which some rows' own classes gain on a rival and none loses, checked against
 * every row. The loss falls along it for ever, so no optimum exists.
 *
 * @param before the objective in which it was found
 * @param direction of length 1
 * @param threshold a smaller gain counts as none
 * @param rows the rows that it, or a direction found before it, separates
 * @param rest what is left to fit once its rivals are ruled out; empty if nothing is
 */
public record Separation(
    LogisticObjective before,
    double[] direction,
    double threshold,
    long rows,
    Optional<LogisticObjective> rest) {

  /** The error of a projected direction, which inherits the Gram matrix's conditioning. */
  private static final double PROJECTION_ERROR = 1e-7;

  private static final double MARGIN_ERROR = 1e-13;

  /** A separated row ends with this lead, and so with a loss below 1e-13. */
  public static final double FINAL_LEAD = 30;

  /** Whether the objective leaves any direction open to separation. */
  public static boolean isPossible(Design design) {
    boolean emptyClass = Arrays.stream(design.classWeights()).anyMatch(w -> w == 0);
    return design.view.classes() > 1
        && (!design.spec.penalisesAll() || (design.spec.fitIntercept() && emptyClass));
  }

  /** Whether one can go along x for ever without meeting a penalty or a bound. */
  public static boolean isOpen(Design design, double[] x) {
    return IntStream.range(0, x.length)
        .allMatch(i -> x[i] == 0 || design.regulariser.isOpen(i, x[i]));
  }

  /** Tests a point that classifies every row rightly as a direction of its own. */
  public static Optional<Separation> complete(LogisticObjective objective, double[] x) {
    double[] direction = Vec.times(1 / Vec.norm(x), x);
    double[] counts = move(objective, x, direction, MARGIN_ERROR).scalars();
    return counts[MovementPass.LOSING] + counts[MovementPass.STILL] > 0
        ? Optional.empty()
        : Optional.of(
            new Separation(
                objective,
                direction,
                MARGIN_ERROR,
                (long) counts[MovementPass.SEPARATED_ROWS],
                Optional.empty()));
  }

  /**
   * Looks for separation where a fit has all but settled. There each Newton step moves the slowest
   * separated rows by about 1, and the others hardly at all. Should the step miss a row that is
   * already far ahead, the large margins themselves point to the rows.
   */
  public static Optional<Separation> find(
      LogisticObjective objective, double[] x, double[] newtonStep) {
    return sharpen(objective, newtonStep, 0.1)
        .or(() -> sharpen(objective, x, 10))
        .or(() -> sharpen(objective, x, 5));
  }

  /** Projects a guess onto the directions that leave alone all rows that it does not move far. */
  private static Optional<Separation> sharpen(
      LogisticObjective objective, double[] guess, double far) {
    Design design = objective.design();
    RowView.Exclusion guessed = new RowView.Exclusion(design.forKernels(guess), far);
    LogisticObjective rest = objective.in(objective.view().excluding(guessed));
    double[] origin = new double[guess.length];
    double[][] remaining = rest.withoutOffsets().loss().hessianAt(origin, 1).hessian();
    double[] inside = objective.flat().removeFrom(openProjection(design, remaining, guess));
    if (!(Vec.norm(inside) > 1e-6 * Vec.norm(guess))) {
      return Optional.empty();
    }
    double[] direction = Vec.times(1 / Vec.norm(inside), inside);
    Arrays.setAll(direction, i -> design.regulariser.isOpen(i, direction[i]) ? direction[i] : 0);
    double[] counts = move(objective, origin, direction, PROJECTION_ERROR).scalars();
    if (counts[MovementPass.GAINING] == 0 || counts[MovementPass.LOSING] > 0) {
      return Optional.empty();
    }
    long rows = (long) counts[MovementPass.SEPARATED_ROWS];
    Optional<LogisticObjective> left =
        counts[MovementPass.STILL] == 0
            ? Optional.empty()
            : Optional.of(without(objective, direction));
    return Optional.of(new Separation(objective, direction, PROJECTION_ERROR, rows, left));
  }

  /** Projects onto the null space, giving up each coordinate that would run into a bound. */
  private static double[] openProjection(Design design, double[][] hessian, double[] guess) {
    int[] open =
        IntStream.range(0, guess.length)
            .filter(i -> design.regulariser.isOpen(i, guess[i]))
            .toArray();
    while (true) {
      double[] inside = nullSpace(design, hessian, open).project(guess);
      double noise = 1e-12 * Vec.maxAbs(inside);
      int[] kept =
          Arrays.stream(open)
              .filter(i -> design.regulariser.isOpen(i, inside[i]) || Math.abs(inside[i]) <= noise)
              .toArray();
      if (kept.length == open.length) {
        return inside;
      }
      open = kept;
    }
  }

  private static LogisticObjective without(LogisticObjective objective, double[] direction) {
    Design design = objective.design();
    RowView.Exclusion found = new RowView.Exclusion(design.forKernels(direction), PROJECTION_ERROR);
    LogisticObjective rest = objective.in(objective.view().excluding(found));
    double[][] remaining =
        rest.withoutOffsets().loss().hessianAt(new double[direction.length], 1).hessian();
    return rest.withFlat(nullSpace(design, remaining, design.regulariser.freeCoordinates()));
  }

  /** The null space, within some coordinates, of a Hessian at equal probabilities. */
  static Subspace nullSpace(Design design, double[][] hessian, int[] within) {
    double threshold = Collinearity.THRESHOLD / design.view.classes();
    return Subspace.spannedBy(
        Cholesky.revealing(Vec.select(hessian, within), threshold).nullVectors().stream()
            .map(z -> Vec.spread(z, within, hessian.length))
            .toList());
  }

  private static Sums move(
      LogisticObjective objective, double[] x, double[] direction, double threshold) {
    Design design = objective.design();
    return objective.run(
        new MovementPass(
            objective.view(),
            design.forKernels(x),
            design.forKernels(direction),
            threshold,
            FINAL_LEAD));
  }

  /** Goes from x along the direction until every row that it separates is safely ahead. */
  public double[] follow(double[] x) {
    double length = move(before, x, direction, threshold).maxima()[MovementPass.LENGTH];
    return Vec.plus(x, Math.max(0, length), direction);
  }
}
