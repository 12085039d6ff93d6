package tensorlogit.input.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/** Searches eight bytes at once, as a long whose lowest byte is the first. */
final class EightBytes {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH = 0x0101010101010101L;
  private static final long TOP_BITS = EACH << 7;

  /** A table, since the processor would guess wrongly at a branch on each cell's length. */
  private static final long[] MASKS =
      IntStream.rangeClosed(-Long.BYTES, 2 * Long.BYTES)
          .mapToLong(n -> n >= Long.BYTES ? -1 : (1L << (Byte.SIZE * Math.max(n, 0))) - 1)
          .toArray();

  private EightBytes() {}

  static long at(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  /** The first so many of them, with zeros for the rest. The count is from -8 to 16. */
  static long first(int count, long bytes) {
    return bytes & MASKS[count + Long.BYTES];
  }

  /** The place of the first that is this ASCII character, or 8. */
  static int indexOf(char wanted, long bytes) {
    long differences = bytes ^ (wanted * EACH);
    return firstMarked((differences - EACH) & ~differences);
  }

  /** The place of the first that is below this ASCII character or is not ASCII, or 8. */
  static int indexOutside(char least, long bytes) {
    return firstMarked((bytes - least * EACH) | bytes);
  }

  /** A subtraction that borrows sets its byte's top bit, and disturbs only the later bytes. */
  private static int firstMarked(long marks) {
    return Long.numberOfTrailingZeros(marks & TOP_BITS) / Byte.SIZE;
  }
}
