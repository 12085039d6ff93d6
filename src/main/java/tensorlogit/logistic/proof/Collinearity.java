package tensorlogit.logistic.proof;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import tensorlogit.linalg.Cholesky;
import tensorlogit.linalg.Subspace;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;

/**
 * The linear dependencies among the features. They are taken from the Gram matrix and never from a
 * later Hessian, whose curvature also fades along separating directions.
 *
 * @param dependencies a basis of the Gram matrix's null space, over one output's coordinates
 */
public record Collinearity(Design design, List<double[]> dependencies) {
  /**
   * A feature is dependent if the others explain all but this share of its variance. Rounding in
   * the sums reaches about 1e-14.
   */
  static final double THRESHOLD = 1e-12;

  /** A feature takes part in a dependency if its share of the largest coefficient is above this. */
  private static final double PART = 1e-6;

  /**
   * In a fit that penalises only some features, those among the others: nothing else holds them.
   */
  public static Collinearity of(Design design, double[][] gram) {
    if (!design.spec.isPartlyPenalised()) {
      return new Collinearity(design, Cholesky.revealing(gram, THRESHOLD).nullVectors());
    }
    int[] free = design.unpenalised();
    return new Collinearity(
        design,
        Cholesky.revealing(Vec.select(gram, free), THRESHOLD).nullVectors().stream()
            .map(z -> Vec.spread(z, free, gram.length))
            .toList());
  }

  /**
   * The unpenalised directions that change no probability: dependencies, and shifts common to all
   * classes.
   */
  public Subspace flat() {
    int width = design.width();
    boolean multinomial = design.spec.multinomial();
    List<double[]> vectors = new ArrayList<>();
    for (int a : multinomial ? design.unpenalised() : new int[0]) {
      double[] shift = new double[design.dimension()];
      for (int k = 0; k < design.outputs(); k++) {
        shift[k * width + a] = 1;
      }
      vectors.add(shift);
    }
    // The shifts and the other classes' dependencies already span the first class's.
    for (int k = multinomial ? 1 : 0; k < design.outputs(); k++) {
      int[] places = IntStream.range(k * width, (k + 1) * width).toArray();
      dependencies.forEach(z -> vectors.add(Vec.spread(z, places, design.dimension())));
    }
    return Subspace.spannedBy(vectors);
  }

  /** The number of free parameters. */
  public int rank() {
    return (design.view.classes() - 1) * (design.width() - dependencies.size());
  }

  /** The features, by index, in groups that no dependency crosses. */
  public List<List<Integer>> groups() {
    List<NavigableSet<Integer>> groups = new ArrayList<>();
    for (double[] z : dependencies) {
      double least = PART * Vec.maxAbs(z);
      NavigableSet<Integer> group = new TreeSet<>();
      for (int a = 0; a < z.length; a++) {
        if (Math.abs(z[a]) > least
            && !design.isIntercept(a)
            && !design.isConstant(design.columns[a])) {
          group.add(design.columns[a]);
        }
      }
      List<NavigableSet<Integer>> linked =
          groups.stream().filter(other -> other.stream().anyMatch(group::contains)).toList();
      groups.removeAll(linked);
      linked.forEach(group::addAll);
      groups.add(group);
    }
    return groups.stream()
        .filter(group -> !group.isEmpty())
        .sorted(Comparator.comparing(NavigableSet::first))
        .map(List::copyOf)
        .toList();
  }
}
