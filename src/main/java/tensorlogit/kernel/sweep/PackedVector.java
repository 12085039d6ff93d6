package tensorlogit.kernel.sweep;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A vector on its way to the driver, without the zeros of the columns that a task never met. */
final class PackedVector implements Serializable {
  private static final long serialVersionUID = 1;

  private final int length;

  /** For each 64 entries, a word that marks the non-zeros, and then their values. */
  private final byte[] bytes;

  PackedVector(double[] vector) {
    length = vector.length;
    int count = 0;
    for (double value : vector) {
      count += Double.doubleToRawLongBits(value) == 0 ? 0 : 1;
    }
    bytes = new byte[Math.multiplyExact(Long.BYTES, count + (length + 63) / 64)];
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (int first = 0; first < length; first += 64) {
      int head = buffer.position();
      buffer.putLong(0);
      long marks = 0;
      for (int j = first; j < Math.min(length, first + 64); j++) {
        long bits = Double.doubleToRawLongBits(vector[j]);
        if (bits != 0) {
          marks |= 1L << (j - first);
          buffer.putLong(bits);
        }
      }
      buffer.putLong(head, marks);
    }
  }

  static PackedVector[] all(double[][] vectors) {
    return Arrays.stream(vectors).map(PackedVector::new).toArray(PackedVector[]::new);
  }

  double[] unpack() {
    double[] vector = new double[length];
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (int first = 0; first < length; first += 64) {
      for (long marks = buffer.getLong(); marks != 0; marks &= marks - 1) {
        vector[first + Long.numberOfTrailingZeros(marks)] = buffer.getDouble();
      }
    }
    return vector;
  }
}
