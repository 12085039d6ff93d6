package tensorlogit.evaluation;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;
import tensorlogit.kernel.score.RankCurves;
import tensorlogit.kernel.score.Stretch;
import tensorlogit.report.ClassCurves;

/** ROC and calibration from rows sorted by falling score, which tasks condense into stretches. */
final class Ranking {
  private Ranking() {}

  /**
   * Condenses one sorted partition.
   *
   * @param rows of class, log-odds of that class, true label and weight
   * @param stretchWeight the weight at which a stretch is full
   */
  static List<Stretch> condense(Iterator<Row> rows, double stretchWeight) {
    List<Stretch> stretches = new ArrayList<>();
    Row row = rows.hasNext() ? rows.next() : null;
    while (row != null) {
      int classIndex = row.getInt(0);
      double score = row.getDouble(1);
      Stretch ties = new Stretch(classIndex);
      do {
        boolean inside = row.getInt(2) == classIndex;
        ties.tie(inside ? row.getDouble(3) : 0, inside ? 0 : row.getDouble(3), score);
        row = rows.hasNext() ? rows.next() : null;
      } while (row != null && row.getInt(0) == classIndex && row.getDouble(1) == score);
      ties.addTo(stretches, stretchWeight);
    }
    return stretches;
  }

  /** The curves of one class from its stretches in order. The area is NaN if a side has no rows. */
  static ClassCurves curves(String label, List<Stretch> stretches) {
    RankCurves curves = RankCurves.of(stretches);
    return new ClassCurves(
        label,
        curves.auc(),
        curves.falsePositiveRates(),
        curves.truePositiveRates(),
        curves.predicted(),
        curves.observed());
  }
}
