package tensorlogit.spark;

import java.io.Serializable;
import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.linalg.Interruption;

/**
 * A pass's result over some partitions.
 *
 * @param fingerprint of the rows behind it
 * @param bytes the size of their blocks
 */
record Partial<R extends Pass.Result<R>>(R result, long fingerprint, long bytes)
    implements Serializable {

  static <R extends Pass.Result<R>> Partial<R> of(Pass<R> pass, Iterator<Block> blocks) {
    long[] fingerprint = new long[1];
    long[] bytes = new long[1];
    Iterator<Block> counted =
        Iterators.map(
            blocks,
            block -> {
              // So a row that comes back in another fold is a change too.
              fingerprint[0] += block.fingerprint() * (2L * block.fold() + 1);
              bytes[0] += block.bytes();
              return block;
            });
    R result = pass.sum(counted);
    // A pass may have its answer before the last block.
    counted.forEachRemaining(block -> {});
    return new Partial<>(result, fingerprint[0], bytes[0]);
  }

  /** The sum of encoded partials, in their order. There must be one at least. */
  @SuppressWarnings("unchecked") // Every partial of one pass has that pass's result type.
  static <R extends Pass.Result<R>> Partial<R> sum(Iterator<byte[]> encoded) {
    Partial<R> sum = (Partial<R>) Bytes.read(encoded.next());
    while (encoded.hasNext()) {
      Interruption.check();
      sum = sum.plus((Partial<R>) Bytes.read(encoded.next()));
    }
    return sum;
  }

  Partial<R> plus(Partial<R> next) {
    return new Partial<>(
        result.merge(next.result), fingerprint + next.fingerprint, bytes + next.bytes);
  }
}
