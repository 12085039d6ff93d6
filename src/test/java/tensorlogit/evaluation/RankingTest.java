package tensorlogit.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.score.Stretch;
import tensorlogit.report.ClassCurves;

class RankingTest {
  /** Rows whose labels are drawn with the stated probability, condensed in two partitions. */
  private static ClassCurves curves(List<Row> rows, double stretchWeight) {
    rows.sort(Comparator.comparingDouble(row -> -row.getDouble(1)));
    List<Stretch> stretches = new ArrayList<>();
    stretches.addAll(
        Ranking.condense(
            rows.stream().filter(row -> row.getDouble(1) > -1).iterator(), stretchWeight));
    stretches.addAll(
        Ranking.condense(
            rows.stream().filter(row -> row.getDouble(1) <= -1).iterator(), stretchWeight));
    return Ranking.curves("1", stretches);
  }

  private static List<Row> draw(Random random, int count, int distinctScores) {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double probability = (random.nextInt(distinctScores) + 0.5) / distinctScores;
      rows.add(
          RowFactory.create(
              1,
              Math.log(probability / (1 - probability)),
              random.nextDouble() < probability ? 1 : 0,
              0.5 + random.nextDouble()));
    }
    return rows;
  }

  @Test
  void theAreaIsTheShareOfPairsInOrderWhateverTheTiesAndStretches() {
    Random random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      List<Row> rows = draw(random, 100, 1 + random.nextInt(200));
      double ordered = 0;
      double pairs = 0;
      for (Row positive : rows) {
        for (Row negative : rows) {
          double weight =
              positive.getInt(2) > negative.getInt(2)
                  ? positive.getDouble(3) * negative.getDouble(3)
                  : 0;
          pairs += weight;
          ordered += weight * (1 + Math.signum(positive.getDouble(1) - negative.getDouble(1))) / 2;
        }
      }
      assertThat(curves(rows, 30 * random.nextDouble()).auc())
          .isCloseTo(ordered / pairs, within(1e-12));
    }
  }

  @Test
  void trueProbabilitiesLieOnTheDiagonal() {
    ClassCurves curves = curves(draw(new Random(2), 50_000, 10_000), 125);
    assertThat(curves.truePositiveRates().length).isBetween(390, 410);
    assertThat(curves.predicted())
        .hasSize(10)
        .isSorted()
        .containsExactly(curves.observed(), within(0.03));
  }

  @Test
  void logOddsKeepTheOrderOfRowsFarBeyondAnyProbability() {
    assertThat(Scorer.logOdds(new double[] {0, 900})).containsExactly(-900, 900);
    assertThat(Scorer.logOdds(new double[] {2000, 0, 1000})).containsExactly(1000, -2000, -1000);
    assertThat(Scorer.logOdds(new double[] {Math.log(2), Math.log(5), Math.log(3)}))
        .containsExactly(new double[] {Math.log(2.0 / 8), 0, Math.log(3.0 / 7)}, within(1e-15));
  }
}
