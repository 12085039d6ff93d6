package tensorlogit.kernel.pass;

import java.io.Serializable;
import org.apache.commons.math3.special.Gamma;
import tensorlogit.kernel.block.RowDetails;
import tensorlogit.kernel.block.RowExtras;

/**
 * What the rows' weights, offsets and trials add up to.
 *
 * @param secondHalves the packed rows that only complete a count or a share
 * @param extraTrials the packed weight less that of the input's rows
 * @param saturatedLoss Σ w loss under a model that gives each count its own share
 * @param logChoices Σ w ln C(trials, successes), over whole counts
 * @param offsets Σ w offset
 * @param fractionalWeights whether some weight of the input is no whole number
 */
public record RowTotals(
    long secondHalves,
    double extraTrials,
    double saturatedLoss,
    double logChoices,
    double offsets,
    double leastOffset,
    double greatestOffset,
    boolean fractionalWeights)
    implements Serializable {

  static final RowTotals NONE =
      new RowTotals(0, 0, 0, 0, 0, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, false);

  static RowTotals of(RowExtras extras) {
    if (extras.offsets().length == 0 && !extras.hasTrials()) {
      boolean fractional = false;
      for (int i = 0; i < extras.weights.length && !fractional; i++) {
        fractional = !isWhole(extras.weights[i]);
      }
      return new RowTotals(0, 0, 0, 0, 0, 0, 0, fractional);
    }
    RowTotals sum = NONE;
    for (int i = 0; i < extras.labels.length; i++) {
      sum = sum.plus(ofRow(extras, i));
    }
    return sum;
  }

  private static RowTotals ofRow(RowExtras extras, int i) {
    RowDetails row = extras.details(i);
    double weight = extras.weights.length == 0 ? 1 : extras.weights[i];
    double own = row.trials() == 0 ? 1 : extras.labels[i] == 1 ? row.successes() : row.failures();
    double given = weight / own;
    boolean leads = extras.leads(i);
    return new RowTotals(
        leads ? 0 : 1,
        leads ? weight - given : weight,
        row.trials() == 0 ? 0 : weight * (Math.log(row.trials()) - Math.log(own)),
        leads && own < row.trials() && row.trials() > 1 ? given * logChoose(row) : 0,
        weight * row.offset(),
        row.offset(),
        row.offset(),
        !isWhole(given));
  }

  private static double logChoose(RowDetails row) {
    return Gamma.logGamma(row.trials() + 1)
        - Gamma.logGamma(row.successes() + 1)
        - Gamma.logGamma(row.failures() + 1);
  }

  /** But for the rounding of a product and its quotient. */
  private static boolean isWhole(double weight) {
    return Math.abs(weight - Math.rint(weight)) <= 1e-14 * weight;
  }

  RowTotals plus(RowTotals other) {
    return new RowTotals(
        secondHalves + other.secondHalves,
        extraTrials + other.extraTrials,
        saturatedLoss + other.saturatedLoss,
        logChoices + other.logChoices,
        offsets + other.offsets,
        Math.min(leastOffset, other.leastOffset),
        Math.max(greatestOffset, other.greatestOffset),
        fractionalWeights || other.fractionalWeights);
  }

  /** In size; 0 if the rows have none. */
  public double largestOffset() {
    return Math.max(0, Math.max(-leastOffset, greatestOffset));
  }
}
