package tensorlogit.logistic.proof;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.OverlapPass;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/** Names a small set of features that accounts for a separation. */
public final class SeparatingFeatures {
  /** An entry below this share of the largest is rounding. */
  private static final double NEGLIGIBLE = 1e-6;

  /** Each round of thinning factorises a matrix of the flat space's size. */
  private static final int LARGEST_FLAT = 300;

  private SeparatingFeatures() {}

  /** The features' indexes, ascending. {@code flat} changes no probability of any row. */
  public static List<Integer> of(List<Separation> separations, Subspace flat) {
    NavigableSet<Integer> features = new TreeSet<>();
    for (Separation separation : separations) {
      Design design = separation.before().design();
      double[] direction = thinned(separation.direction(), flat);
      List<Integer> ranked = ranked(design, direction);
      boolean canShorten =
          separations.size() == 1
              && separation.rest().isEmpty()
              && !design.spec.multinomial()
              && design.spec.bounds() == null;
      (canShorten ? shortestLead(separation.before(), direction, ranked) : ranked)
          .forEach(i -> features.add(design.columns[i % design.width()]));
    }
    return List.copyOf(features);
  }

  /** The same for one direction in the features' own units, given their typical sizes. */
  public static List<Integer> of(Design design, double[] direction, double[] typical) {
    double[] effects = new double[direction.length];
    Arrays.setAll(effects, i -> direction[i] * typical[i % design.width()]);
    return ranked(design, effects).stream()
        .map(i -> design.columns[i % design.width()])
        .distinct()
        .sorted()
        .toList();
  }

  /** The coordinates of features that take part, the largest first. */
  private static List<Integer> ranked(Design design, double[] direction) {
    double least = NEGLIGIBLE * Vec.maxAbs(direction);
    return IntStream.range(0, direction.length)
        .filter(i -> !design.isIntercept(i) && Math.abs(direction[i]) > least)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(direction[i])))
        .toList();
  }

  /** The equivalent direction of least L1 norm, by reweighted least squares. */
  private static double[] thinned(double[] direction, Subspace flat) {
    List<double[]> basis = flat.basis();
    double[] thin = direction;
    double softness = 0.1;
    for (int round = 0; round < 60 && !basis.isEmpty() && basis.size() <= LARGEST_FLAT; round++) {
      double[][] normal = new double[basis.size()][basis.size()];
      double[] pull = new double[basis.size()];
      for (int a = 0; a < pull.length; a++) {
        double[] weighted = basis.get(a).clone();
        for (int i = 0; i < weighted.length; i++) {
          weighted[i] /= Math.hypot(thin[i], softness);
        }
        pull[a] = -Vec.dot(weighted, thin);
        for (int b = 0; b <= a; b++) {
          normal[a][b] = Vec.dot(weighted, basis.get(b));
          normal[b][a] = normal[a][b];
        }
      }
      double[] move = Cholesky.of(normal).solve(pull);
      for (int a = 0; a < move.length; a++) {
        thin = Vec.plus(thin, move[a], basis.get(a));
      }
      softness = Math.max(1e-10, softness * 0.6);
    }
    return thin;
  }

  /**
   * Complete separation involves every feature, though one that leaks the label may be enough. So
   * this tries the leading few, in one pass, and keeps the fewest that still part the classes.
   */
  private static List<Integer> shortestLead(
      LogisticObjective objective, double[] direction, List<Integer> ranked) {
    Design design = objective.design();
    List<Integer> sizes = new ArrayList<>();
    for (int size = 1; size < ranked.size() && size <= 64; size += 1 + size / 4) {
      sizes.add(size);
    }
    if (sizes.isEmpty() || design.width() > 100_000) {
      return ranked;
    }
    double[][] scores = new double[sizes.size()][];
    for (int s = 0; s < scores.length; s++) {
      int[] lead = ranked.stream().limit(sizes.get(s)).mapToInt(i -> i).toArray();
      scores[s] =
          design.forKernels(Vec.spread(Vec.select(direction, lead), lead, direction.length))[0];
    }
    double[] extremes = objective.run(new OverlapPass(objective.view(), scores)).maxima();
    for (int s = 0; s < scores.length; s++) {
      double highestOfZeros = extremes[2 * s];
      double lowestOfOnes = -extremes[2 * s + 1];
      boolean parted =
          design.spec.fitIntercept()
              ? lowestOfOnes - highestOfZeros > 1e-9
              : highestOfZeros < 0 && lowestOfOnes > 0;
      if (parted) {
        return ranked.subList(0, sizes.get(s));
      }
    }
    return ranked;
  }
}
