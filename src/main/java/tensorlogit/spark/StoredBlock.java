package tensorlogit.spark;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Objects;
import org.apache.hadoop.io.Writable;
import org.apache.spark.SerializableWritable;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.Block;

/**
 * A block as Spark's cache holds it. A block that spills, or moves to another executor, goes
 * through the session's serializer, and Kryo may be set to refuse unregistered classes. Spark
 * registers {@link SerializableWritable} itself, and writes it by Java serialisation. In memory the
 * wrapping copies nothing.
 */
final class StoredBlock implements Writable {
  private @Nullable Block block;

  static SerializableWritable<StoredBlock> wrap(Block block) {
    StoredBlock stored = new StoredBlock();
    stored.block = block;
    return new SerializableWritable<>(stored);
  }

  static Block unwrap(SerializableWritable<StoredBlock> stored) {
    return Objects.requireNonNull(stored.value().block);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    ((ObjectOutput) out).writeObject(block);
  }

  @Override
  public void readFields(DataInput in) throws IOException {
    try {
      block = (Block) ((ObjectInput) in).readObject();
    } catch (ClassNotFoundException e) {
      throw new IOException(e);
    }
  }
}
