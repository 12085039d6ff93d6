package tensorlogit.kernel.score;

import java.util.List;
import tensorlogit.kernel.sweep.Pass;

/**
 * What a {@link ScorePass} sums, all by weight.
 *
 * @param rankings for the second of two classes, else for each; empty if they were not asked for
 */
public record Scores(double weight, double loss, double correct, List<ScoreCounts> rankings)
    implements Pass.Result<Scores> {

  @Override
  public Scores merge(Scores other) {
    for (int k = 0; k < rankings.size(); k++) {
      rankings.get(k).addAll(other.rankings.get(k));
    }
    return new Scores(weight + other.weight, loss + other.loss, correct + other.correct, rankings);
  }

  public double logLoss() {
    return loss / weight;
  }

  public double accuracy() {
    return correct / weight;
  }

  /** One for each of the rankings. */
  public List<RankCurves> curves() {
    return rankings.stream().map(ScoreCounts::curves).toList();
  }

  /** The mean over the classes that have rows on both sides; NaN if none has. */
  public double areaUnderRoc() {
    return curves().stream()
        .mapToDouble(RankCurves::auc)
        .filter(area -> !Double.isNaN(area))
        .average()
        .orElse(Double.NaN);
  }
}
