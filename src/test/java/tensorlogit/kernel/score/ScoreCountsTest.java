package tensorlogit.kernel.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScoreCountsTest {

  /**
   * A strong ridge leaves all scores close to the intercept, and they must stay apart there too.
   */
  @ParameterizedTest
  @CsvSource({"20000, 0, 1, 1e-12", "300000, 0, 1, 1e-6", "300000, -1.2, 1e-4, 1e-6"})
  void theAreaIsThatOfTheSortedRows(int rows, double centre, double scale, double error) {
    Random random = new Random(1);
    double[] signals = random.doubles(rows).map(u -> Math.log(u / (1 - u))).toArray();
    Arrays.sort(signals);
    ScoreCounts[] parts = {
      new ScoreCounts(ScoreCounts.MOST_CELLS), new ScoreCounts(ScoreCounts.MOST_CELLS)
    };
    double positives = 0;
    double negatives = 0;
    double ordered = 0;
    for (double signal : signals) {
      boolean inside = random.nextDouble() < 1 / (1 + Math.exp(-signal));
      parts[random.nextInt(2)].add(centre + scale * signal, inside, 1);
      ordered += inside ? negatives : 0;
      positives += inside ? 1 : 0;
      negatives += inside ? 0 : 1;
    }
    parts[0].addAll(parts[1]);
    RankCurves curves = parts[0].curves();
    assertThat(curves.auc()).isCloseTo(ordered / positives / negatives, within(error));
    if (scale == 1) {
      assertThat(curves.predicted()).hasSize(10).containsExactly(curves.observed(), within(0.03));
    }
  }
}
