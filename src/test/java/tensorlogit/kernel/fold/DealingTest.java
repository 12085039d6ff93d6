package tensorlogit.kernel.fold;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.Kernel;

class DealingTest {

  /** The rows of each class in each fold, from the labels of each partition. */
  private static long[][] deal(List<int[]> partitions, int folds, long seed) {
    List<Block> blocks = new ArrayList<>();
    for (int p = 0; p < partitions.size(); p++) {
      Dealer dealer = new Dealer(folds, seed, p);
      FoldPacker packer = new FoldPacker(folds, p * folds, 1 << 12, Kernel.AUTO, blocks::add);
      for (int label : partitions.get(p)) {
        packer.pile(dealer.next(label)).add(label, 1, 1, null, new double[] {1}, 1);
      }
      packer.finish();
    }
    FoldTable table = FoldTable.balanced(folds, new FoldTable.Count().sum(blocks.iterator()));
    long[][] counts = new long[2][folds];
    for (Block block : blocks) {
      Arrays.stream(block.extras.labels).forEach(label -> counts[label][table.foldOf(block)]++);
    }
    return counts;
  }

  private static long spread(long[] counts) {
    return Arrays.stream(counts).max().orElseThrow() - Arrays.stream(counts).min().orElseThrow();
  }

  @Test
  void theRareClassIsSpreadEvenlyWhateverThePartitions() {
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      int count = 1 + random.nextInt(9);
      List<int[]> partitions =
          IntStream.range(0, count)
              .mapToObj(p -> random.ints(random.nextInt(200), 0, 40).map(v -> v / 39).toArray())
              .toList();
      long[][] counts = deal(partitions, 2 + random.nextInt(9), trial);
      assertThat(spread(counts[1])).isLessThanOrEqualTo(1);
      assertThat(spread(counts[0])).isLessThanOrEqualTo(count);
    }
  }

  @Test
  void asManyFoldsAsRowsLeaveOneOutEach() {
    long[][] counts = deal(List.of(new int[] {0, 1, 0, 0}, new int[] {1, 0, 1, 0, 0}), 9, 3);
    assertThat(IntStream.range(0, 9).mapToLong(k -> counts[0][k] + counts[1][k])).containsOnly(1L);
  }

  @Test
  void theSeedDecidesTheDeal() {
    assertThat(piles(1)).isEqualTo(piles(1)).isNotEqualTo(piles(2));
  }

  private static int[] piles(long seed) {
    Dealer dealer = new Dealer(5, seed, 0);
    return IntStream.range(0, 100).map(i -> dealer.next(0)).toArray();
  }
}
