package tensorlogit.kernel.block;

import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.linalg.Vec;

/**
 * Rewrites blocks so that each column has its children's values taken off. Where an identifier
 * implies its parent, the parent's entry vanishes. Margins stay the same, for any forest, if each
 * coefficient has its ancestors' added. The new rows are centred, and all compressed.
 */
public final class Nesting implements BlockRewrite {
  private static final long serialVersionUID = 1;

  private final long key = Memo.newKey();
  private final int features;
  private final int[] children;
  private final int[] parents;

  /** The columns that have a centre, and their centres. */
  private final int[] centred;

  private final double[] centres;

  /** Each of {@code children} has the parent at its place. */
  public Nesting(double[] centre, int[] children, int[] parents) {
    features = centre.length;
    this.children = children;
    this.parents = parents;
    centred = IntStream.range(0, features).filter(j -> centre[j] != 0).toArray();
    centres = Vec.select(centre, centred);
  }

  /** A block remembers its rewriting for the next pass. */
  @Override
  public Iterator<Block> of(Iterator<Block> blocks) {
    return new Iterator<>() {
      private @Nullable Rewriter rewriter;

      @Override
      public boolean hasNext() {
        return blocks.hasNext();
      }

      @Override
      public Block next() {
        Block block = blocks.next();
        Block known = block.renumbered().get(key);
        if (known == null) {
          rewriter = rewriter == null ? new Rewriter() : rewriter;
          known = rewriter.derive(block);
          block.renumbered().put(key, known);
        }
        return known;
      }
    };
  }

  private final class Rewriter {
    private final CentredRows source = new CentredRows(Vec.spread(centres, centred, features));

    /** A root's parent is one beyond the last column, and never written out. */
    private final int[] parentOf = new int[features];

    /** The row that is being rewritten; zero between rows. */
    private final double[] row = new double[features + 1];

    private int[] columns = new int[0];
    private double[] values = new double[0];
    private int count;

    Rewriter() {
      Arrays.fill(parentOf, features);
      for (int n = 0; n < children.length; n++) {
        parentOf[children[n]] = parents[n];
      }
    }

    Block derive(Block block) {
      int[] starts = new int[block.rows() + 1];
      count = 0;
      for (int index = 0; index < block.chunks(); index++) {
        Chunk chunk = Chunk.of(block, index);
        source.load(chunk);
        for (int i = 0; i < chunk.rows(); i++) {
          add(source.rows(), source.first() + i);
          starts[chunk.first() + i + 1] = count;
        }
      }
      double[] kept = BlockBuilder.allOnes(values, count) ? null : Arrays.copyOf(values, count);
      return new Block(
              features,
              new BlockLayout(new int[0], new double[0]),
              block.chunkStarts,
              block.extras,
              PanelCells.of(new double[0], 0),
              new SparseRows(starts, Arrays.copyOf(columns, count), kept),
              block.fingerprint())
          .inFold(block.fold());
    }

    private void add(SparseRows rows, int i) {
      int from = rows.starts[i];
      int to = rows.starts[i + 1];
      if (count + 2 * (to - from) > columns.length) {
        columns = Arrays.copyOf(columns, 2 * (count + to - from));
        values = Arrays.copyOf(values, columns.length);
      }
      for (int e = from; e < to; e++) {
        double value = rows.values == null ? 1 : rows.values[e];
        row[rows.columns[e]] += value;
        row[parentOf[rows.columns[e]]] -= value;
      }
      row[features] = 0;
      int first = count;
      for (int e = from; e < to; e++) {
        // Without a branch, since whether an entry stays is a coin toss.
        int column = rows.columns[e];
        columns[count] = column;
        values[count] = row[column];
        count += (int) (-(Double.doubleToRawLongBits(row[column]) & Long.MAX_VALUE) >>> 63);
        row[column] = 0;
      }
      for (int e = from; e < to; e++) {
        int parent = parentOf[rows.columns[e]];
        if (row[parent] != 0) {
          insert(first, parent);
        }
      }
    }

    /** A parent that the row lacks, at its place among the row's entries. */
    private void insert(int first, int parent) {
      int at = count++;
      for (; at > first && columns[at - 1] > parent; at--) {
        columns[at] = columns[at - 1];
        values[at] = values[at - 1];
      }
      columns[at] = parent;
      values[at] = row[parent];
      row[parent] = 0;
    }
  }
}
