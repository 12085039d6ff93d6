package tensorlogit.evaluation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;
import tensorlogit.report.ClassCurves;

/**
 * ROC and calibration from rows sorted by falling score. Tasks condense their rows into a few
 * hundred stretches in all, from which the area under the curve still follows exactly.
 */
final class Ranking {
  private static final int CALIBRATION_GROUPS = 10;

  private Ranking() {}

  /** Neighbouring rows in one class's ranking. All its counts are sums of weights. */
  static final class Stretch implements Serializable {
    private static final long serialVersionUID = 1;

    final int classIndex;
    private double positives;
    private double negatives;
    private double probabilities;

    /** The pairs of a positive and a negative row that are in the right order; a tie is half. */
    private double orderedPairs;

    Stretch(int classIndex) {
      this.classIndex = classIndex;
    }

    double weight() {
      return positives + negatives;
    }

    /** Adds rows that all score lower than these. */
    void append(Stretch lower) {
      orderedPairs += lower.orderedPairs + positives * lower.negatives;
      positives += lower.positives;
      negatives += lower.negatives;
      probabilities += lower.probabilities;
    }

    /** Adds a row that scores the same as all of these. */
    private void tie(boolean positive, double weight, double probability) {
      positives += positive ? weight : 0;
      negatives += positive ? 0 : weight;
      probabilities += weight * probability;
      orderedPairs = positives * negatives / 2;
    }
  }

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
        ties.tie(row.getInt(2) == classIndex, row.getDouble(3), 1 / (1 + Math.exp(-score)));
        row = rows.hasNext() ? rows.next() : null;
      } while (row != null && row.getInt(0) == classIndex && row.getDouble(1) == score);
      extend(stretches, ties, stretchWeight);
    }
    return stretches;
  }

  /** Adds to the last stretch while that brings it nearer to being full. */
  private static void extend(List<Stretch> stretches, Stretch next, double full) {
    Stretch last = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
    if (last == null
        || last.classIndex != next.classIndex
        || last.weight() + next.weight() / 2 > full) {
      last = new Stretch(next.classIndex);
      stretches.add(last);
    }
    last.append(next);
  }

  /** The curves of one class from its stretches in order. The area is NaN if a side has no rows. */
  static ClassCurves curves(String label, List<Stretch> stretches) {
    Stretch all = new Stretch(0);
    stretches.forEach(all::append);
    double[] falseRates = new double[stretches.size() + 1];
    double[] trueRates = new double[stretches.size() + 1];
    List<Stretch> groups = new ArrayList<>();
    double before = 0;
    int lastGroup = -1;
    for (int i = 0; i < stretches.size(); i++) {
      Stretch stretch = stretches.get(i);
      falseRates[i + 1] = Math.min(1, falseRates[i] + stretch.negatives / all.negatives);
      trueRates[i + 1] = Math.min(1, trueRates[i] + stretch.positives / all.positives);
      int group = (int) (CALIBRATION_GROUPS * (before + stretch.weight() / 2) / all.weight());
      if (group != lastGroup) {
        groups.add(0, new Stretch(0));
        lastGroup = group;
      }
      groups.get(0).append(stretch);
      before += stretch.weight();
    }
    return new ClassCurves(
        label,
        all.orderedPairs / (all.positives * all.negatives),
        falseRates,
        trueRates,
        groups.stream().mapToDouble(group -> group.probabilities / group.weight()).toArray(),
        groups.stream().mapToDouble(group -> group.positives / group.weight()).toArray());
  }
}
