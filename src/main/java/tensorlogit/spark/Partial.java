package tensorlogit.spark;

import java.io.Serializable;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;

/**
 * A pass's result over some partitions.
 *
 * @param fingerprint of the rows behind it
 */
record Partial<R extends Pass.Result<R>>(R result, long fingerprint) implements Serializable {

  static <R extends Pass.Result<R>> Partial<R> of(Pass<R> pass, Iterator<Block> blocks) {
    long[] fingerprint = new long[1];
    R result =
        pass.sum(
            new Iterator<Block>() {
              @Override
              public boolean hasNext() {
                return blocks.hasNext();
              }

              @Override
              public Block next() {
                Block block = blocks.next();
                fingerprint[0] += block.fingerprint();
                return block;
              }
            });
    return new Partial<>(result, fingerprint[0]);
  }

  /** The sum of encoded partials, in their order. There must be one at least. */
  @SuppressWarnings("unchecked") // Every partial of one pass has that pass's result type.
  static <R extends Pass.Result<R>> Partial<R> sum(Iterator<byte[]> encoded) {
    Partial<R> sum = (Partial<R>) Bytes.read(encoded.next());
    while (encoded.hasNext()) {
      Partial<R> next = (Partial<R>) Bytes.read(encoded.next());
      sum = new Partial<>(sum.result.merge(next.result), sum.fingerprint + next.fingerprint);
    }
    return sum;
  }
}
