package tensorlogit.logistic.wide;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.MovementPass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.kernel.wide.BalancePass;
import tensorlogit.kernel.wide.SignPass;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * A direction along which some rows gain on a rival and none loses, found without a Hessian.
 *
 * @param before the objective in which it was found
 * @param direction every row that gains along it gains 1 or more
 * @param rows the rows that it, or a direction found before it, separates
 * @param complete whether no row has a rival left
 */
public record WideSeparation(
    LogisticObjective before, double[] direction, long rows, boolean complete) {
  private static final double THRESHOLD = 0.5;

  /** A separated row ends with this lead, and so with a loss below 1e-13. */
  private static final double FINAL_LEAD = 30;

  /** Each round adds to the cost of every later pass. */
  private static final int MOST_ROUNDS = 8;

  /** A point's leads count from this size on, far above the rounding of any usual margin. */
  private static final double LEAST_LEAD = 1e-3;

  /** What rounding may hide in the loss at worst, as a share of the null model's. */
  private static final double MOST_DOUBT = 1e-9;

  /**
   * Finds the coefficients that separate by themselves, such as that of a level that occurs in one
   * class only. Once their rows are set aside others may, so each separation follows the last.
   */
  public static List<WideSeparation> bySigns(LogisticObjective objective) {
    List<WideSeparation> found = new ArrayList<>();
    for (LogisticObjective rest = objective; found.size() < MOST_ROUNDS; ) {
      Optional<WideSeparation> next = along(rest, pureCoefficients(rest));
      next.ifPresent(found::add);
      if (next.isEmpty() || next.get().complete) {
        break;
      }
      rest = next.get().rest();
    }
    return found;
  }

  private static double[] pureCoefficients(LogisticObjective objective) {
    Design design = objective.design();
    Sums sums = objective.run(new SignPass(objective.view()));
    double[] direction = new double[design.dimension()];
    for (int i = 0; i < direction.length; i++) {
      int k = i / design.width();
      int column = design.columns[i % design.width()];
      double balance = sums.vectors()[k][column];
      if (balance != 0
          && Math.abs(balance) == sums.vectors()[design.outputs() + k][column]
          && objective.regulariser().isOpen(i, balance)) {
        direction[i] =
            Math.copySign(sums.maxima()[column] * design.scales[i % design.width()], balance);
      }
    }
    return direction;
  }

  /** Tests a point that classifies every row rightly as a direction of its own. */
  public static Optional<WideSeparation> complete(LogisticObjective objective, double[] x) {
    boolean open =
        objective.loss().separatesAt(x)
            && IntStream.range(0, x.length)
                .allMatch(i -> x[i] == 0 || objective.regulariser().isOpen(i, x[i]));
    return open
        ? along(objective, Vec.times(THRESHOLD / LEAST_LEAD, x)).filter(WideSeparation::complete)
        : Optional.empty();
  }

  private static Optional<WideSeparation> along(LogisticObjective objective, double[] direction) {
    double longest = Vec.maxAbs(direction);
    if (longest == 0 || !Double.isFinite(longest)) {
      return Optional.empty();
    }
    double[] counts = move(objective, new double[direction.length], direction).scalars();
    return counts[MovementPass.GAINING] == 0 || counts[MovementPass.LOSING] > 0
        ? Optional.empty()
        : Optional.of(
            new WideSeparation(
                objective,
                direction,
                (long) counts[MovementPass.SEPARATED_ROWS],
                counts[MovementPass.STILL] == 0));
  }

  private static Sums move(LogisticObjective objective, double[] x, double[] direction) {
    Design design = objective.design();
    return objective.run(
        new MovementPass(
            objective.view(),
            design.forKernels(x),
            design.forKernels(direction),
            THRESHOLD,
            FINAL_LEAD));
  }

  /** What is left to fit once its rivals are ruled out. */
  public LogisticObjective rest() {
    double[][] coefficients = before.design().forKernels(direction);
    return before.in(before.view().excluding(new RowView.Exclusion(coefficients, THRESHOLD)));
  }

  /** Goes from x along the direction until every row that it separates is safely ahead. */
  public double[] follow(double[] x) {
    double length = move(before, x, direction).maxima()[MovementPass.LENGTH];
    return Vec.plus(x, Math.max(0, length), direction);
  }

  /**
   * Whether the loss at x is known despite the rounding of its margins. Following a direction past
   * a far cell can make a margin the difference of terms that no double holds closely enough.
   */
  public static boolean survivesRounding(LogisticObjective objective, double[] x) {
    Design design = objective.design();
    double[] noShift = new double[design.outputs()];
    Sums sums =
        objective.run(new BalancePass(objective.view(), design.forKernels(x), noShift, 0)).sums();
    return sums.scalars()[BalancePass.DIVERGENCE] <= MOST_DOUBT * design.nullLoss() * sums.weight();
  }

  /** The features that take part. */
  public IntStream features() {
    Design design = before.design();
    return IntStream.range(0, direction.length)
        .filter(i -> direction[i] != 0 && !design.isIntercept(i))
        .map(i -> design.columns[i % design.width()]);
  }
}
