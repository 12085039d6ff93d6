package tensorlogit.logistic.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.kernel.exact.ExactStepPass;
import tensorlogit.linalg.BigFloat;
import tensorlogit.optimize.Status;

/**
 * Newton's method with exact sums, and its own proof.
 *
 * <p>Let α be the probabilities after the step, to first order. They balance the gradient exactly,
 * so if none is negative they are dual feasible, and the gap is at most the step's promise: their
 * divergence from p is at most χ², which is h'Hh. Hidden rivals have α = 0, and cost nothing.
 */
final class ExactNewton {
  /** A run ends at this relative gap, whatever the tolerance: the last steps are the cheapest. */
  private static final double GOAL = 1e-17;

  /** A relative difference between two values that may be rounding. */
  private static final double NOISE = 4e-15;

  /** Multiples of a step. The longest takes a crawling class out of sight. */
  private static final double[] LENGTHS = {0x1p-6, 0x1p-4, 0.25, 0.5, 1, 2, 4, 8, 32, 128, 1024};

  /** A leap multiplies the other rows' error too, so it waits for a promise this small. */
  private static final double LEAP_FROM = 1e-12;

  /** Shorter multiples than this only swing that error from side to side. */
  private static final double SHORTEST_LEAP = 8;

  private static final double VANISHING = 1e-30;

  /** Bounds can force on one far row a loss this large, whose rounding hides every other. */
  private static final double BLINDING = 1e9;

  /**
   * Where a run ended.
   *
   * @param gap a bound on the distance from the infimum; infinite if there is none
   */
  record End(Status status, ExactObjective.Expansion at, double gap) {}

  /** Hears of each iterate after the first, and says whether another may follow. */
  interface Observer {
    boolean allowsAnother(double value, double decrement, boolean moved);
  }

  private ExactNewton() {}

  static End minimise(ExactObjective f, BigFloat[] start, Observer observer) {
    ExactObjective.Expansion at = f.expand(start);
    for (boolean moved = false; ; moved = true) {
      ExactStep step = new ExactStep(at, f.regulariser().penalty());
      BigFloat[] h = step.h();
      double promise = step.promise();
      ExactStepPass.Effects effects =
          f.runner().run(new ExactStepPass(f.rows(), at.x(), h, promise, 0, f.bits()));
      double gap =
          step.isSolved() && effects.leastKept() > 1e-9
              ? promise * (1 + 1e-9)
              : Double.POSITIVE_INFINITY;

      boolean mayGoOn = observer.allowsAnother(at.value(), Math.sqrt(promise), moved);
      boolean safe = effects.largestChange() < 0.5 && effects.reachesNoWall();
      if (effects.leastKept() > ExactStepPass.CRAWLING
          && gap <= (safe ? GOAL : 5 * NOISE) * at.value()) {
        return new End(Status.CONVERGED, at, gap);
      }
      Optional<BigFloat[]> next =
          !mayGoOn
              ? Optional.empty()
              : safe
                  ? Optional.of(f.moved(at.x(), BigFloat.ONE, h))
                  : search(f, at, h, promise, effects);
      if (next.isEmpty()) {
        return new End(mayGoOn ? Status.STALLED : Status.ITERATION_LIMIT, at, gap);
      }
      at = f.expand(next.get());
    }
  }

  /** Two tails can face each other. Their balance lies about halfway to where they swap places. */
  private static double longestLeap(
      ExactObjective f, ExactObjective.Expansion at, BigFloat[] h, ExactStepPass.Effects effects) {
    BigFloat swap =
        effects.crawl() > 0
            ? f.runner()
                .run(new ExactStepPass(f.rows(), at.x(), h, effects.crawl(), 0, f.bits()))
                .wall()
            : null;
    return swap == null ? Double.POSITIVE_INFINITY : Math.max(1, swap.toDouble() / 2);
  }

  /** The best multiple of h. Where the values cannot tell, the one that gets furthest safely. */
  private static Optional<BigFloat[]> search(
      ExactObjective f,
      ExactObjective.Expansion at,
      BigFloat[] h,
      double promise,
      ExactStepPass.Effects effects) {
    if (at.value() < VANISHING) {
      // Rivals at the edge of sight confuse the step, but a longer point takes all of them away.
      BigFloat[] doubled = f.moved(at.x(), BigFloat.ONE, at.x());
      if (f.values(List.<BigFloat[]>of(doubled))[0] < at.value()) {
        return Optional.of(doubled);
      }
    }
    BigFloat wall = effects.wall();

    boolean leaps = promise < LEAP_FROM * Math.min(1, at.value());
    double longest = leaps ? longestLeap(f, at, h, effects) : Double.POSITIVE_INFINITY;
    List<BigFloat> lengths = new ArrayList<>();
    for (double length : LENGTHS) {
      lengths.add(BigFloat.of(Math.min(length, longest)));
      if (length >= 1
          && length < effects.largestChange()
          && (length == 1 || length / effects.largestChange() < LENGTHS[0])) {
        lengths.add(BigFloat.of(length / effects.largestChange()));
      }
    }
    if (wall != null && wall.toDouble() <= Math.min(longest, LENGTHS[LENGTHS.length - 1])) {
      lengths.add(wall);
    }
    List<BigFloat> tried = lengths.stream().distinct().sorted(Comparator.reverseOrder()).toList();
    List<BigFloat[]> points = tried.stream().map(t -> f.moved(at.x(), t, h)).toList();
    double[] values = f.values(points);
    double acceptable = (1 + NOISE) * Arrays.stream(values).reduce(at.value(), Math::min);
    int[] good = IntStream.range(0, values.length).filter(t -> values[t] <= acceptable).toArray();

    double shortestLeap = leaps ? SHORTEST_LEAP : Double.POSITIVE_INFINITY;
    if (at.value() > BLINDING && at.value() <= acceptable) {
      return Optional.empty();
    }
    return IntStream.concat(
            Arrays.stream(good)
                .filter(
                    t -> tried.get(t).toDouble() >= shortestLeap || tried.get(t).toDouble() <= 1),
            Arrays.stream(good))
        .mapToObj(points::get)
        .findFirst();
  }
}
