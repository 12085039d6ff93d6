package tensorlogit.kernel.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DrawnRows;
import tensorlogit.linalg.Interruption;
import tensorlogit.testing.Rows;

class DriverRowsTest {
  private static final List<Block> BLOCKS =
      Rows.random(new Random(1), 5000, 4, 2, 0).blocks(Kernel.AUTO, 1 << 10);

  /** Lists the blocks that it meets. */
  private record Listing(Consumer<Block> work) implements Pass<DrawnRows> {
    @Override
    public DrawnRows sum(Iterator<Block> blocks) {
      List<Block> met = new ArrayList<>();
      blocks.forEachRemaining(work.andThen(met::add));
      return new DrawnRows(met);
    }

    @Override
    public long resultBytes() {
      return 0;
    }

    @Override
    public String description() {
      return "list";
    }
  }

  private static DriverRows on(int threads) {
    return new DriverRows(BLOCKS.stream().map(List::of).toList(), new Budget(0, 0, 0, threads));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void slicesAreAddedInOrderOnNoMoreThreadsThanAllowed(int threads) {
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    Listing uneven =
        new Listing(
            block -> {
              seen.add(Thread.currentThread());
              LockSupport.parkNanos(BLOCKS.indexOf(block) % 3 == 0 ? 3_000_000 : 0);
            });
    assertThat(BLOCKS).hasSizeGreaterThan(10);
    assertThat(on(threads).run(uneven).blocks()).isEqualTo(BLOCKS);
    assertThat(seen).hasSizeLessThanOrEqualTo(threads);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7})
  void aFailureOnAnyThreadReachesTheCaller(int place) {
    IllegalStateException broken = new IllegalStateException();
    Listing failing =
        new Listing(
            block -> {
              if (BLOCKS.indexOf(block) == place) {
                throw broken;
              }
            });
    assertThatThrownBy(() -> on(2).run(failing)).isSameAs(broken);
  }

  @Test
  void aCancelledPassEndsAtTheNextBlock() {
    Set<Block> met = new HashSet<>();
    Runnable check =
        () -> {
          if (met.size() == 3) {
            throw new CancellationException();
          }
        };
    assertThatThrownBy(() -> Interruption.during(check, () -> on(1).run(new Listing(met::add))))
        .isInstanceOf(CancellationException.class);
    assertThat(met).hasSize(3);
  }
}
