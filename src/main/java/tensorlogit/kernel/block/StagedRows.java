package tensorlogit.kernel.block;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BadRowException.Part;

/** One chunk's rows as they arrived, validated and hashed, waiting to be laid out. */
final class StagedRows {
  private static final int LONG_ROW = 128;
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;
  private static final long ONE_BITS = Double.doubleToRawLongBits(1);
  private static final long LARGEST_BITS = Double.doubleToRawLongBits(Limits.MAGNITUDE);

  final RowExtras extras = new RowExtras(Block.CHUNK_ROWS);
  final int[] starts = new int[Block.CHUNK_ROWS + 1];

  /** A dense row's entries are its columns in order, and leave {@link #columns} unset. */
  final boolean[] dense = new boolean[Block.CHUNK_ROWS];

  int[] columns = new int[1024];
  double[] values = new double[1024];
  int rows;
  int denseRows;
  long fingerprint;

  /** 0 while every value of a sparse row is 1. */
  private long unlikeOne;

  private long lastHash;

  /** The vectors' size, known from the first row on. */
  int features = -1;

  int entries() {
    return starts[rows];
  }

  boolean isSparseOnes() {
    return denseRows == 0 && unlikeOne == 0;
  }

  double value(int row, int column) {
    int entry =
        dense[row]
            ? starts[row] + column
            : Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
    return entry < 0 ? 0 : values[entry];
  }

  int column(int row, int entry) {
    return dense[row] ? entry - starts[row] : columns[entry];
  }

  /**
   * The rows by their number of entries. In this order the processor predicts where each short loop
   * ends.
   */
  int[] shortestFirst() {
    int[] next = new int[LONG_ROW + 2];
    for (int i = 0; i < rows; i++) {
      next[Math.min(LONG_ROW, starts[i + 1] - starts[i]) + 1]++;
    }
    for (int length = 0; length < LONG_ROW; length++) {
      next[length + 1] += next[length];
    }
    int[] order = new int[rows];
    for (int i = 0; i < rows; i++) {
      order[next[Math.min(LONG_ROW, starts[i + 1] - starts[i])]++] = i;
    }
    return order;
  }

  void clear() {
    rows = 0;
    denseRows = 0;
    fingerprint = 0;
    unlikeOne = 0;
  }

  /** See {@link BlockPacker#add}. */
  void add(double label, double weight, int size, int @Nullable [] at, double[] x, int count) {
    checkScalars(label, weight, size);
    int from = entries();
    if (from + count > values.length) {
      values = Arrays.copyOf(values, 2 * (from + count));
      columns = Arrays.copyOf(columns, values.length);
    }
    long hash = at == null ? hashDense(x, count) : copySparse(at, x, count, from);
    if (weight == 0) {
      return;
    }
    if (at == null) {
      System.arraycopy(x, 0, values, from, count);
      denseRows++;
    }
    lastHash = mix(mix(hash + (long) label) + Double.doubleToRawLongBits(weight));
    fingerprint += lastHash;
    dense[rows] = at == null;
    extras.labels[rows] = (int) label;
    extras.weights[rows] = weight;
    starts[++rows] = from + count;
  }

  /** Gives the latest row its details. */
  void describeLast(RowDetails details) {
    extras.set(rows - 1, details);
    long hash = mix(Double.doubleToRawLongBits(details.offset()) + details.cluster());
    hash = mix(hash + Double.doubleToRawLongBits(details.trials()));
    // With the row's own hash, so that details cannot change places unnoticed.
    fingerprint += hash * (2 * lastHash + 1);
  }

  static void checkWeight(double weight) {
    if (!(weight >= 0 && weight <= Limits.MAGNITUDE)) {
      throw new BadRowException(
          Part.WEIGHT,
          "holds %s, but weights must not be negative, NaN or above %s"
              .formatted(weight, Limits.MAGNITUDE));
    }
  }

  private void checkScalars(double label, double weight, int size) {
    if (!(label >= 0 && label < Limits.CLASSES) || label != (int) label) {
      throw new BadRowException(
          Part.LABEL,
          "holds %s, but labels must be whole numbers from 0 to %s%s"
              .formatted(
                  label,
                  Limits.CLASSES - 1,
                  label > 0 && label < 1 ? "; for shares between 0 and 1, set fractional" : ""));
    }
    checkWeight(weight);
    if (size != features) {
      if (features >= 0) {
        throw BadRowException.unequalSizes(features, size);
      }
      if (size > Limits.COEFFICIENTS) {
        throw new BadRowException(
            Part.FEATURES,
            "holds vectors of size %s, above the limit of %s".formatted(size, Limits.COEFFICIENTS));
      }
      features = size;
    }
  }

  private static long hashDense(double[] x, int count) {
    long hash = 0;
    for (int j = 0; j < count; j++) {
      hash += checkedHash(j, x[j]);
    }
    return hash;
  }

  /** Returns the hash. Rows are short, so one loop does it all. */
  private long copySparse(int[] at, double[] x, int count, int from) {
    int[] toColumns = columns;
    double[] toValues = values;
    long unlike = 0;
    long hash = 0;
    int previous = -1;
    for (int e = 0; e < count; e++) {
      int j = at[e];
      if (j <= previous || j >= features) {
        throw new BadRowException(
            Part.FEATURES,
            "holds a sparse vector whose index %s is out of order or range".formatted(j));
      }
      previous = j;
      double value = x[e];
      hash += checkedHash(j, value);
      unlike |= Double.doubleToRawLongBits(value) ^ ONE_BITS;
      toColumns[from + e] = j;
      toValues[from + e] = value;
    }
    unlikeOne |= unlike;
    return hash;
  }

  private static long checkedHash(int column, double value) {
    long bits = Double.doubleToRawLongBits(value);
    // As integers, infinities and NaN are above every finite magnitude.
    if ((bits & Long.MAX_VALUE) > LARGEST_BITS) {
      throw badValue(column, value);
    }
    long keyed = (bits + column) * GOLDEN;
    return keyed ^ (keyed >>> 32);
  }

  private static BadRowException badValue(int column, double value) {
    return new BadRowException(
        Part.FEATURES,
        "holds %s at index %s, but features must be finite and at most %s in size"
            .formatted(value, column, Limits.MAGNITUDE));
  }

  private static long mix(long value) {
    long mixed = (value ^ (value >>> 31)) * GOLDEN;
    return mixed ^ (mixed >>> 29);
  }
}
