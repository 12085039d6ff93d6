package tensorlogit.report;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;

/** One axis of a {@link Chart}. Unless given a range, it covers the data. Immutable. */
public final class Axis {
  private final String title;
  private final boolean logarithmic;
  private final double from;
  private final double to;

  private Axis(String title, boolean logarithmic, double from, double to) {
    this.title = title;
    this.logarithmic = logarithmic;
    this.from = from;
    this.to = to;
  }

  public static Axis linear(String title) {
    return new Axis(title, false, Double.NaN, Double.NaN);
  }

  /** An axis in powers of ten. A value that is not positive leaves a gap in its line. */
  public static Axis log(String title) {
    return new Axis(title, true, Double.NaN, Double.NaN);
  }

  /** This axis with fixed ends. Lines are cut where they leave the range. */
  public Axis range(double from, double to) {
    if (!(shows(from) && shows(to) && from < to)) {
      throw new IllegalArgumentException(
          "The axis \"%s\" cannot run from %s to %s.".formatted(title, from, to));
    }
    return new Axis(title, logarithmic, from, to);
  }

  String title() {
    return title;
  }

  boolean shows(double value) {
    return Double.isFinite(value) && (!logarithmic || value > 0);
  }

  Scale scale(DoubleStream values) {
    if (!Double.isNaN(from)) {
      return logarithmic ? Scale.log(from, to, false) : Scale.linear(from, to, false, false);
    }
    double[] shown = values.filter(this::shows).toArray();
    DoubleSummaryStatistics range =
        (shown.length > 0 ? DoubleStream.of(shown) : DoubleStream.of(1)).summaryStatistics();
    boolean whole = DoubleStream.of(shown).allMatch(value -> value == Math.rint(value));
    return logarithmic
        ? Scale.log(range.getMin(), range.getMax(), true)
        : Scale.linear(range.getMin(), range.getMax(), true, whole);
  }
}
