package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;

/**
 * The probability that the rows of each class give to each other class. Handing a share of such a
 * flow back to the rows' own class moves imbalance between those two intercepts, and no others. So
 * along a spanning tree every imbalance can be carried to the root.
 *
 * @param sums of a {@link tensorlogit.kernel.wide.BalancePass}
 */
record ClassFlows(Sums sums, int hubs) {
  /** Only flows to and from this many classes are summed, and every other class is a leaf. */
  static final int MOST_HUBS = 64;

  /** Flows are plain sums, whose rounding this far exceeds. */
  private static final double SAFETY = 1.01;

  /**
   * The largest share of any flow that balancing may take; infinite if it cannot be done.
   *
   * @param balanced for each output, whether its intercept must be in balance
   * @param excess for each output, at least the size of its imbalance
   */
  double share(RowView view, boolean[] balanced, double[] excess) {
    int classes = view.classes();
    if (view.binomial()) {
      return balanced[0] && excess[0] > 0 ? SAFETY * excess[0] / between(0, 1) : 0;
    }
    // Classes that need no balance are roots, and take whatever reaches them. Without any, one
    // class is the root, and its imbalance vanishes with the others', since they add up to zero.
    int[] roots = IntStream.range(0, hubs).filter(k -> !balanced[k]).toArray();
    if (roots.length == 0 && IntStream.range(0, classes).anyMatch(k -> !balanced[k])) {
      return IntStream.range(0, classes).anyMatch(k -> balanced[k]) ? Double.POSITIVE_INFINITY : 0;
    }
    int rootCount = Math.max(1, roots.length);
    int[] order =
        IntStream.concat(
                Arrays.stream(roots),
                IntStream.range(0, classes).filter(k -> k >= hubs || balanced[k]))
            .toArray();
    int[] parent = forest(order, rootCount);
    double[] carried = new double[classes];
    Arrays.setAll(carried, k -> balanced[k] ? excess[k] : 0);
    double share = 0;
    for (int place = classes - 1; place >= rootCount; place--) {
      int k = order[place];
      share = carried[k] == 0 ? share : Math.max(share, carried[k] / between(k, parent[k]));
      carried[parent[k]] += carried[k];
    }
    return SAFETY * share;
  }

  /** The lesser of the two flows between a class and a hub. */
  private double between(int k, int hub) {
    return Math.min(sums.triangles()[0][k * hubs + hub], sums.triangles()[1][k * hubs + hub]);
  }

  /**
   * Each class's parent in the forest of the widest flows, by Prim's method.
   *
   * @param order the roots, the other hubs and the rest; it is sorted to put parents first
   */
  private int[] forest(int[] order, int roots) {
    int[] parent = new int[order.length];
    Arrays.fill(parent, order[0]);
    for (int joined = 1; joined < hubs; joined++) {
      int best = joined;
      for (int place = joined; place < hubs && joined >= roots; place++) {
        int k = order[place];
        best = between(k, parent[k]) > between(order[best], parent[order[best]]) ? place : best;
      }
      int hub = order[best];
      order[best] = order[joined];
      order[joined] = hub;
      for (int place = joined + 1; place < order.length; place++) {
        int k = order[place];
        parent[k] = between(k, hub) > between(k, parent[k]) ? hub : parent[k];
      }
    }
    return parent;
  }
}
