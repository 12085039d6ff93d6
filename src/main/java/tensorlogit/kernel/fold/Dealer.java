package tensorlogit.kernel.fold;

import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Deals one partition's rows into piles, as cards are dealt: each class goes round all the piles,
 * in an order that is shuffled anew for every round. A retried task deals alike.
 */
public final class Dealer {
  private final int piles;
  private final SplittableRandom random;
  private final Map<Integer, Round> rounds = new HashMap<>();

  /** The piles from this one on are still empty. */
  private int opened;

  /** The piles from {@code dealt} on have had no row of the class in this round. */
  private static final class Round {
    final int[] order;
    int dealt;

    Round(int piles) {
      order = IntStream.range(0, piles).toArray();
    }
  }

  public Dealer(int piles, long seed, int partition) {
    this.piles = piles;
    random = new SplittableRandom(new SplittableRandom(seed).nextLong() + partition).split();
  }

  /** The pile of the next row, which is of this class. */
  public int next(int label) {
    Round round = rounds.computeIfAbsent(label, any -> new Round(piles));
    int[] order = round.order;
    int place = round.dealt;
    if (opened < piles) {
      // So that no fold stays empty where there are hardly more rows than folds.
      while (order[place] != opened) {
        place++;
      }
      opened++;
    } else {
      place += random.nextInt(piles - round.dealt);
    }
    int pile = order[place];
    order[place] = order[round.dealt];
    order[round.dealt] = pile;
    round.dealt = (round.dealt + 1) % piles;
    return pile;
  }
}
