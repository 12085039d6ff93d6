package tensorlogit.logistic.wide;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import tensorlogit.kernel.wide.HeldColumns;

/** Groups the coefficients that owe much of their curvature to the same rows. */
final class RowSharing {
  /** A row that has less of a coefficient's curvature ties it to no other. */
  private static final double LEAST_SHARE = 0.15;

  /** A group's factor costs the cube of its size at each sweep. */
  private static final int LARGEST = 48;

  /** A union-find forest over the entries. */
  private final int[] parents;

  private final int[] sizes;

  private record Claim(int entry, int row, double share) {}

  /** The strongest claims are joined first, until a group is full. */
  RowSharing(WorkingColumns working, HeldColumns columns) {
    parents = IntStream.range(0, working.columns.length).toArray();
    sizes = new int[parents.length];
    Arrays.fill(sizes, 1);
    List<Claim> claims = new ArrayList<>();
    for (int k = 0; k < working.outputs(); k++) {
      for (int i = working.starts[k]; i < working.starts[k + 1]; i++) {
        int entry = i;
        columns.leadingRows(
            k,
            working.columns[i],
            LEAST_SHARE,
            (row, share) -> claims.add(new Claim(entry, row, share)));
      }
    }
    claims.sort(Comparator.comparingDouble(claim -> -claim.share()));
    int[] holders = new int[columns.rows()];
    Arrays.fill(holders, -1);
    for (Claim claim : claims) {
      if (holders[claim.row()] < 0) {
        holders[claim.row()] = claim.entry();
      }
      join(root(holders[claim.row()]), root(claim.entry()));
    }
  }

  private int root(int entry) {
    return parents[entry] == entry ? entry : root(parents[entry]);
  }

  private void join(int one, int other) {
    if (one != other && sizes[one] + sizes[other] <= LARGEST) {
      parents[other] = one;
      sizes[one] += sizes[other];
    }
  }

  /**
   * Those of one entry come first and ascend, so that a sweep reads one output's rows at a time.
   */
  int[][] groups() {
    int[][] byRoot = new int[parents.length][];
    int[] filled = new int[parents.length];
    for (int entry = 0; entry < parents.length; entry++) {
      int root = root(entry);
      if (filled[root] == 0) {
        byRoot[root] = new int[sizes[root]];
      }
      byRoot[root][filled[root]++] = entry;
    }
    return IntStream.range(0, parents.length)
        .filter(root -> filled[root] > 0)
        .mapToObj(root -> byRoot[root])
        .sorted(Comparator.comparing(group -> group.length > 1))
        .toArray(int[][]::new);
  }
}
