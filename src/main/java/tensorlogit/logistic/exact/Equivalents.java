package tensorlogit.logistic.exact;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import tensorlogit.linalg.BigFloat;
import tensorlogit.logistic.problem.Design;

/** The points of an unpenalised, unbounded fit that give the same probabilities as a given one. */
record Equivalents(Design design, ExactRank rank, int bits) {
  private BigFloat[] output(BigFloat[] x, int k) {
    return Arrays.copyOfRange(x, k * design.width(), (k + 1) * design.width());
  }

  /** Subtracts {@code common} from each output of a softmax, and then changes each. */
  private BigFloat[] byOutput(
      BigFloat[] x, BigFloat[] common, Function<BigFloat[], BigFloat[]> change) {
    if (!design.spec.isMaximumLikelihood()) {
      return x;
    }
    BigFloat share = BigFloat.of(design.spec.multinomial() ? -1 : 0);
    return IntStream.range(0, design.outputs())
        .mapToObj(k -> change.apply(BigFloat.plus(output(x, k), share, common)))
        .flatMap(Arrays::stream)
        .toArray(BigFloat[]::new);
  }

  /** The one that is 0 wherever {@link ExactRank#pin} holds a coordinate. */
  BigFloat[] pinned(BigFloat[] x) {
    return byOutput(x, output(x, 0), rank::withoutDropped);
  }

  /** The equivalent point that a model reports: centred over the classes, and perhaps shortest. */
  BigFloat[] reported(BigFloat[] x, boolean shortest) {
    BigFloat share = BigFloat.ONE.over(BigFloat.of(design.outputs()), bits);
    BigFloat[] mean = BigFloat.zeros(design.width());
    for (int k = 0; k < design.outputs(); k++) {
      mean = BigFloat.plus(mean, share, output(x, k));
    }
    return byOutput(x, mean, own -> shortest ? rank.leastNorm(design, own) : own);
  }
}
