package tensorlogit.logistic.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import tensorlogit.kernel.exact.ExactSumsPass;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.Regulariser;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.optimize.Penalty;

/**
 * The dependencies among the features, from an exact Gram matrix.
 *
 * @param dropped the places of the columns that the others explain
 * @param dependencies for each of those, the combination of one output's columns that vanishes
 * @param span the bits between the largest product of two cells and the last digit of the smallest
 */
record ExactRank(int[] dropped, List<BigFloat[]> dependencies, int span) {
  /**
   * A column is dependent if the others leave about 1e-14 of its norm: more than the rounding of a
   * total beside its parts, and less than the 1e-11 from which R keeps it.
   */
  private static final int DEPTH = 93;

  /** A column with less than this share in a dependency is only there by the data's rounding. */
  private static final double PART = 1e-12;

  static ExactRank of(LogisticObjective objective, double[] typical) {
    Design design = objective.design();
    ExactSumsPass pass =
        new ExactSumsPass(
            design.exactRows(),
            ExactSumsPass.Kind.LEVELLED,
            BigFloat.zeros(design.dimension()),
            typical);
    BigFloat[][] gram = ExactObjective.unpack(objective.run(pass).triangles(), 0, design.width());
    BigCholesky factor = BigCholesky.revealing(gram, DEPTH);
    List<BigFloat[]> dependencies = factor.nullVectors();
    for (BigFloat[] z : dependencies) {
      double[] parts = Vec.timesEach(BigFloat.toDoubles(z), typical);
      double least = PART * Vec.maxAbs(parts);
      Arrays.setAll(z, a -> Math.abs(parts[a]) > least ? z[a] : BigFloat.ZERO);
    }
    // Levelling has hidden how far the far cells are.
    int farthest =
        IntStream.range(0, typical.length)
            .map(
                a ->
                    Math.getExponent(design.extent(a) * design.scales[a])
                        - Math.getExponent(typical[a]))
            .reduce(0, Math::max);
    return new ExactRank(
        factor.dependent(), dependencies, Math.max(BigCholesky.span(gram), 2 * (farthest + 64)));
  }

  /**
   * Holds at 0 what only repeats other coordinates: the dropped columns, and a softmax's class 0.
   */
  Regulariser pin(Design design) {
    double[] upper = new double[design.dimension()];
    Arrays.fill(
        upper,
        design.spec.multinomial() ? design.width() : 0,
        upper.length,
        Double.POSITIVE_INFINITY);
    for (int i = 0; i < upper.length; i += design.width()) {
      for (int a : dropped) {
        upper[i + a] = 0;
      }
    }
    double[] none = new double[upper.length];
    return new Regulariser(none, new Penalty(none, Vec.minus(none, upper), upper));
  }

  /** The point that differs from x only along the dependencies, and is 0 in the dropped columns. */
  BigFloat[] withoutDropped(BigFloat[] x) {
    BigFloat[] moved = x;
    for (int d = 0; d < dropped.length; d++) {
      moved = BigFloat.plus(moved, moved[dropped[d]].negate(), dependencies.get(d));
    }
    return moved;
  }

  /** Likewise for one output, the point of least norm in standard deviations. */
  BigFloat[] leastNorm(Design design, BigFloat[] x) {
    List<BigFloat[]> weighted = new ArrayList<>();
    for (BigFloat[] z : dependencies) {
      BigFloat[] scaled = new BigFloat[z.length];
      Arrays.setAll(
          scaled,
          a ->
              design.isIntercept(a)
                  ? BigFloat.ZERO
                  : z[a].times(Math.pow(design.data.deviation(design.columns[a]), 2)));
      weighted.add(scaled);
    }
    BigFloat[][] normal =
        weighted.stream()
            .map(w -> dependencies.stream().map(z -> BigFloat.dot(w, z)).toArray(BigFloat[]::new))
            .toArray(BigFloat[][]::new);
    BigFloat[] shares =
        BigCholesky.of(normal)
            .solve(weighted.stream().map(w -> BigFloat.dot(w, x)).toArray(BigFloat[]::new));
    BigFloat[] shortest = x;
    for (int d = 0; d < shares.length; d++) {
      shortest = BigFloat.plus(shortest, shares[d].negate(), dependencies.get(d));
    }
    return shortest;
  }

  boolean involves(int place) {
    return dependencies.stream().anyMatch(z -> z[place].signum() != 0);
  }

  Collinearity collinearity(Design design) {
    return new Collinearity(
        design,
        dependencies.stream()
            .map(z -> Arrays.stream(z).mapToDouble(BigFloat::signum).toArray())
            .toList());
  }
}
