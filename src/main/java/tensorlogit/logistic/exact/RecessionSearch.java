package tensorlogit.logistic.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.exact.ExactSumsPass;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.optimize.Penalty;
import tensorlogit.optimize.Status;

/**
 * Decides which hidden rivals are separated, and which only far behind.
 *
 * <p>At the end of a run the visible rivals have positive dual values, so a separating direction
 * must leave them all still. The search therefore fits again from 0, among the directions that do.
 * Either that hides all the others, and is a separating direction, or more rivals stay visible, and
 * it goes on without those too.
 */
final class RecessionSearch {
  private static final int ITERATIONS = 200;

  /**
   * What was found.
   *
   * @param rows those with a separated rival; 0 if there are none
   * @param decided false if a fit gave up, so that nothing is known
   */
  record Verdict(BigFloat[] direction, long rows, boolean complete, boolean decided) {}

  private RecessionSearch() {}

  static Verdict of(ExactObjective f, ExactObjective.Expansion end, int span) {
    int n = end.x().length;
    Verdict none = new Verdict(BigFloat.zeros(n), 0, false, true);
    double[] lower = new double[n];
    double[] upper = new double[n];
    Arrays.setAll(lower, j -> f.regulariser().isOpen(j, -1) ? Double.NEGATIVE_INFINITY : 0);
    Arrays.setAll(upper, j -> f.regulariser().isOpen(j, 1) ? Double.POSITIVE_INFINITY : 0);
    int[] open = IntStream.range(0, n).filter(j -> lower[j] < upper[j]).toArray();
    Regulariser cone = new Regulariser(new double[n], new Penalty(new double[n], lower, upper));
    // A direction must hide rivals by itself, without the offsets' help.
    ExactObjective directions = f.withoutOffsets();
    ExactObjective behindLast = f;
    for (ExactObjective.Expansion last = end; last.hiddenRows() > 0; ) {
      BigFloat[][] still = behindLast.sum(ExactSumsPass.Kind.VISIBLE, last.x()).hessian();
      if (BigCholesky.of(BigCholesky.select(still, open)).rank() == open.length) {
        return none;
      }
      // So stiff that moving a visible rival by enough to sway the farthest row costs more than
      // all.
      int power = 2 * span;
      for (BigFloat[] row : still) {
        Arrays.setAll(row, j -> row[j].scaled(power));
      }
      int[] left = {ITERATIONS};
      ExactNewton.End run =
          ExactNewton.minimise(
              directions.with(cone, still, f.bits() + power),
              BigFloat.zeros(n),
              (value, decrement, moved) -> left[0]-- > 0);
      if (run.status() != Status.CONVERGED || run.at().visible() < last.visible()) {
        return new Verdict(none.direction, 0, false, false);
      }
      if (run.at().visible() == last.visible()) {
        return new Verdict(run.at().x(), last.hiddenRows(), last.visible() == 0, true);
      }
      last = run.at();
      behindLast = directions;
    }
    return none;
  }
}
