package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.proof.Certificate;

/**
 * Finds the features whose penalty is too weak to bear the rounding of their slopes, as that of a
 * timestamp is without standardization. The choice makes no bound false, only wider.
 *
 * @param s the loss's slopes
 * @param enough the bound that is wanted
 */
record WeakFeatures(LogisticObjective objective, double[] s, double loss, double enough) {
  /** A solver leaves a slope at about this many times its rounding. */
  private static final double LEFT_OVER = 10;

  /** About what a {@link Certificate} allows for in the slopes that it does not balance. */
  private static final double WIDER_DOUBT = 1e-14;

  /**
   * One output's coordinates for {@link Certificate#withoutHessian}, ascending: those without a
   * penalty, and if any slope's {@code doubt} is too dear, as many of the weakest as it takes.
   */
  int[] places(double[] doubt) {
    Design design = objective.design();
    int[] free = design.unpenalised();
    if (IntStream.range(0, s.length).noneMatch(j -> charge(j, LEFT_OVER * doubt[j]) > enough)) {
      return free;
    }
    IntStream weak =
        IntStream.range(0, s.length)
            .filter(j -> charge(j, WIDER_DOUBT) > enough)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -charge(j, WIDER_DOUBT)))
            .mapToInt(j -> j % design.width())
            .distinct()
            .limit(Math.max(0, Certificate.MOST_BALANCED / design.outputs() - free.length));
    return IntStream.concat(Arrays.stream(free), weak).sorted().distinct().toArray();
  }

  /** What this error in a penalised coordinate's slope adds to the bound. */
  private double charge(int j, double error) {
    double ridge = objective.regulariser().ridge()[j];
    double weight = objective.penalty().weight(j);
    if (Math.abs(s[j]) + error <= weight || (ridge == 0 && weight == 0)) {
      return 0;
    }
    return ridge > 0 ? error * error / ridge : loss * error / weight;
  }
}
