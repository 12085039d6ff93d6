package tensorlogit.kernel.exact;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;

/** Finds the typical size of each column's non-zeros, which no few cells can sway. */
public record SizePass(ExactRows rows) implements Pass<SizePass.Sizes> {

  /** For each column, how many cells have each binary exponent. */
  public record Sizes(List<NavigableMap<Integer, Long>> counts) implements Pass.Result<Sizes> {
    @Override
    public Sizes merge(Sizes other) {
      for (int a = 0; a < counts.size(); a++) {
        NavigableMap<Integer, Long> own = counts.get(a);
        other.counts.get(a).forEach((exponent, cells) -> own.merge(exponent, cells, Long::sum));
      }
      return this;
    }

    /** The power of 2 at or below each column's median magnitude. */
    public double[] typical() {
      return counts.stream().mapToDouble(Sizes::median).toArray();
    }

    private static double median(NavigableMap<Integer, Long> column) {
      long left = (column.values().stream().mapToLong(Long::longValue).sum() + 1) / 2;
      for (Map.Entry<Integer, Long> entry : column.entrySet()) {
        left -= entry.getValue();
        if (left <= 0) {
          return Math.scalb(1.0, entry.getKey());
        }
      }
      return 1;
    }
  }

  @Override
  public Sizes sum(Iterator<Block> blocks) {
    // Pages of 64 exponents, made on demand: most columns need one or two.
    long[][][] pages = new long[rows.width()][32][];
    rows.forEach(
        blocks,
        row -> {
          for (int e = 0; e < row.count; e++) {
            int biased = Math.getExponent(row.values[e]) + 1023;
            long[][] column = pages[row.places[e]];
            if (column[biased / 64] == null) {
              column[biased / 64] = new long[64];
            }
            column[biased / 64][biased % 64]++;
          }
        });
    List<NavigableMap<Integer, Long>> counts = new ArrayList<>();
    for (long[][] column : pages) {
      NavigableMap<Integer, Long> found = new TreeMap<>();
      for (int page = 0; page < column.length; page++) {
        for (int slot = 0; column[page] != null && slot < 64; slot++) {
          if (column[page][slot] > 0) {
            found.put(64 * page + slot - 1023, column[page][slot]);
          }
        }
      }
      counts.add(found);
    }
    return new Sizes(counts);
  }

  @Override
  public long resultBytes() {
    return 500L * rows.width();
  }

  @Override
  public String description() {
    return "typical sizes of the features";
  }
}
