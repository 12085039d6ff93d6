package tensorlogit.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * The solver against the oracle on small, dirty problems; {@link Judge} says what must hold.
 *
 * <p>{@code -Doracle.seeds=20000} is the long run, {@code -Doracle.from=N} starts it elsewhere, and
 * {@code -Doracle.kind=far} keeps the seeds whose kind of data has that in its name. {@code
 * -Doracle.seed=N} runs one seed, and prints the problem and both answers.
 */
class OraclePropertyTest {
  private static final long QUICK_SEEDS = 500;

  @Test
  void noClaimIsFalse() {
    Long single = Long.getLong("oracle.seed");
    long first = single != null ? single : Long.getLong("oracle.from", 0);
    long count = single != null ? 1 : Long.getLong("oracle.seeds", QUICK_SEEDS);
    Scoreboard board = new Scoreboard();
    for (long seed = first; seed < first + count; seed++) {
      Trial trial = Trials.of(seed);
      if (trial.kind().contains(System.getProperty("oracle.kind", ""))) {
        run(seed, trial, board, single != null);
      }
    }
    System.out.println(board);
    assertThat(board.faultySeeds()).as("seeds with a false claim").isZero();
    assertThat(board.gaveUpShare()).as("share that stops short").isLessThanOrEqualTo(0.001);
    assertThat(board.shareWithBound())
        .as("share of default fits with a bound")
        .isGreaterThanOrEqualTo(0.99);
    assertThat(board.unprovedShare())
        .as("share that the oracle cannot prove")
        .isLessThanOrEqualTo(0.001);
  }

  private static void run(long seed, Trial trial, Scoreboard board, boolean verbose) {
    Judge judge = new Judge(trial);
    if (verbose) {
      System.out.printf(
          "%s%n%s%n%sOracle: %s%n",
          trial.kind(),
          trial.route(),
          trial.problem(),
          judge.truth().map(Object::toString).orElse("no proof"));
    }
    if (judge.truth().isEmpty()) {
      board.addUnproved(seed);
      return;
    }
    Claims claims;
    try {
      claims = SolverUnderTest.fit(trial.problem(), trial.route());
    } catch (RuntimeException e) {
      if (verbose) {
        throw e;
      }
      board.add(seed, trial, judge.truth().get(), null, Map.of(Judge.Fault.CRASHED, e.toString()));
      return;
    }
    if (verbose) {
      System.out.println("Product: " + claims);
    }
    board.add(seed, trial, judge.truth().get(), claims, judge.faults(claims));
  }
}
