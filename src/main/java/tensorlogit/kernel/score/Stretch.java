package tensorlogit.kernel.score;

import java.io.Serializable;
import java.util.List;

/**
 * Neighbouring rows in one class's ranking by falling score. All its counts are sums of weights. A
 * few hundred stretches draw a ROC curve, and the area under it still follows from them exactly.
 */
public final class Stretch implements Serializable {
  private static final long serialVersionUID = 1;

  /** Of a whole ranking: about one for each pixel of its plot. */
  public static final int PER_CURVE = 400;

  public final int classIndex;
  double positives;
  double negatives;
  double probabilities;

  /** The pairs of a positive and a negative row that are in the right order; a tie is half. */
  double orderedPairs;

  public Stretch(int classIndex) {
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

  /** Adds rows in the class and outside it, which have the same log-odds as all of these. */
  public void tie(double inside, double outside, double logOdds) {
    positives += inside;
    negatives += outside;
    probabilities += (inside + outside) / (1 + Math.exp(-logOdds));
    orderedPairs = positives * negatives / 2;
  }

  /** Joins the last stretch while that brings it nearer to the weight {@code full}. */
  public void addTo(List<Stretch> stretches, double full) {
    Stretch last = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
    if (last == null || last.classIndex != classIndex || last.weight() + weight() / 2 > full) {
      last = new Stretch(classIndex);
      stretches.add(last);
    }
    last.append(this);
  }
}
