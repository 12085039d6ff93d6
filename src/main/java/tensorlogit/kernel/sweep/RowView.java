package tensorlogit.kernel.sweep;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import tensorlogit.kernel.dense.Kernel;

/**
 * How passes read the rows. A coefficient array has one row for each <em>output</em> (one if
 * binomial, else one a class), which holds the features' coefficients and then the intercept.
 *
 * @param centre what is subtracted from the features
 * @param classOfLabel each label's place among the classes that are modelled
 * @param classes how many are modelled; 2 if binomial
 * @param exclusions the classes ruled out for some rows
 * @param stride 1 for all rows, or n for a sample of every nth chunk
 * @param withOffsets whether the margins of a point include the rows' offsets
 */
public record RowView(
    double[] centre,
    int[] classOfLabel,
    int classes,
    boolean binomial,
    Kernel kernel,
    List<Exclusion> exclusions,
    int stride,
    boolean withOffsets)
    implements Serializable {

  /** With the rows' offsets. */
  public RowView(
      double[] centre,
      int[] classOfLabel,
      int classes,
      boolean binomial,
      Kernel kernel,
      List<Exclusion> exclusions,
      int stride) {
    this(centre, classOfLabel, classes, binomial, kernel, exclusions, stride, true);
  }

  /**
   * Rules a class out for each row whose own class gains more than {@code threshold} on it along
   * {@code direction}: the limit of going that way for ever.
   */
  public record Exclusion(double[][] direction, double threshold) implements Serializable {}

  public int features() {
    return centre.length;
  }

  public int outputs() {
    return binomial ? 1 : classes;
  }

  public RowView excluding(Exclusion exclusion) {
    List<Exclusion> all = new ArrayList<>(exclusions);
    all.add(exclusion);
    return new RowView(
        centre, classOfLabel, classes, binomial, kernel, List.copyOf(all), stride, withOffsets);
  }

  public RowView sampled(int every) {
    return new RowView(
        centre, classOfLabel, classes, binomial, kernel, exclusions, every, withOffsets);
  }

  public RowView using(Kernel other) {
    return new RowView(
        centre, classOfLabel, classes, binomial, other, exclusions, stride, withOffsets);
  }

  public RowView withoutOffsets() {
    return new RowView(centre, classOfLabel, classes, binomial, kernel, exclusions, stride, false);
  }

  public long vectorBytes() {
    return 8L * outputs() * (features() + 1);
  }
}
