package tensorlogit.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * Our own values as bytes, which is how they cross between the JVMs of one Spark application. So
 * they travel alike whatever serializer the session has; Kryo 4 cannot write records.
 */
final class Bytes {
  static final ClassTag<byte[]> TAG = ClassTag$.MODULE$.apply(byte[].class);

  /** An expected size may be a generous guess, and a buffer grows by itself. */
  private static final long MOST_RESERVED = 64 << 20;

  private Bytes() {}

  static byte[] of(Object value, long expectedSize) {
    ByteArrayOutputStream bytes =
        new ByteArrayOutputStream((int) Math.min(MOST_RESERVED, expectedSize) + 4096);
    try (ObjectOutputStream stream = new ObjectOutputStream(bytes)) {
      stream.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static Object read(byte[] bytes) {
    try (ObjectInputStream stream = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return stream.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("The driver and the executors run different jars.", e);
    }
  }
}
