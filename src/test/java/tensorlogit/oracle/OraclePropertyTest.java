package tensorlogit.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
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

  private static final long QUICK_VARIED_SEEDS = 150;

  @Test
  void noClaimIsFalse() {
    judgeAll(QUICK_SEEDS, seed -> Optional.of(Trials.of(seed)), 0.99, 0.001);
  }

  @Test
  void noClaimIsFalseWithOffsetsAndPenaltyFactors() {
    judgeAll(QUICK_VARIED_SEEDS, OraclePropertyTest::varied, 0.97, 0.01);
  }

  /** The same problems, with offsets from slight to overwhelming, or some features left free. */
  private static Optional<Trial> varied(long seed) {
    Trial plain = Trials.of(seed);
    SmallProblem problem = plain.problem();
    ColumnRanks ranks = new ColumnRanks(problem);
    // The judge allows for columns that are dependent but for rounding only in a plain fit.
    if (ranks.keptExactly().size() + ranks.dependentUpToRounding().size() != ranks.fitted()) {
      return Optional.empty();
    }
    SplittableRandom random = new SplittableRandom(seed);
    if (problem.regParam() > 0 && (problem.multinomial() || random.nextBoolean())) {
      double[] choices = {0, 0, 0.125, 1, 8};
      problem =
          problem.withFactors(
              random
                  .ints(problem.features(), 0, choices.length)
                  .mapToDouble(i -> choices[i])
                  .toArray());
    }
    if (!problem.multinomial() && (problem.factors() == null || random.nextBoolean())) {
      double spread = new double[] {0, 0.5, 0.5, 3, 3, 20, 900}[random.nextInt(7)];
      double level = new double[] {0, 0, -7, 1000}[random.nextInt(4)];
      problem =
          problem.withOffsets(
              random.doubles(problem.x().length, -1, 1).map(u -> level + spread * u).toArray());
    }
    return problem.factors() == null
        ? Optional.empty()
        : Optional.of(new Trial(plain.kind(), problem, plain.route()));
  }

  private static void judgeAll(
      long quickSeeds,
      LongFunction<Optional<Trial>> trials,
      double leastWithBound,
      double mostShort) {
    Long single = Long.getLong("oracle.seed");
    long first = single != null ? single : Long.getLong("oracle.from", 0);
    long count = single != null ? 1 : Long.getLong("oracle.seeds", quickSeeds);
    Scoreboard board = new Scoreboard();
    for (long seed = first; seed < first + count; seed++) {
      Trial trial = trials.apply(seed).orElse(null);
      if (trial != null && trial.kind().contains(System.getProperty("oracle.kind", ""))) {
        run(seed, trial, board, single != null);
      }
    }
    System.out.println(board);
    assertThat(board.faultySeeds()).as("seeds with a false claim").isZero();
    assertThat(board.gaveUpShare()).as("share that stops short").isLessThanOrEqualTo(mostShort);
    assertThat(board.shareWithBound())
        .as("share of default fits with a bound")
        .isGreaterThanOrEqualTo(leastWithBound);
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
