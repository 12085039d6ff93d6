package tensorlogit.spark;

import java.util.Iterator;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;

/** Sums nothing, for the sake of the fingerprint that comes with every pass. */
record EmptyPass() implements Pass<EmptyPass>, Pass.Result<EmptyPass> {
  @Override
  public EmptyPass sum(Iterator<Block> blocks) {
    return this;
  }

  @Override
  public EmptyPass merge(EmptyPass other) {
    return this;
  }

  @Override
  public long resultBytes() {
    return 0;
  }

  @Override
  public String description() {
    return "check whether the rows have changed";
  }
}
