package tensorlogit.report;

/** A named run of points in a {@link Chart}. An empty name keeps it out of the legend. */
public final class Series {
  enum Style {
    LINE,
    MARKED,
    POINTS,
    GUIDE,
    BARS
  }

  final String name;
  final Style style;
  final double[] x;
  final double[] y;

  private Series(String name, Style style, double[] x, double[] y) {
    if (x.length != y.length) {
      throw new IllegalArgumentException(
          "The series \"%s\" has %s x values but %s y values.".formatted(name, x.length, y.length));
    }
    this.name = name;
    this.style = style;
    this.x = x.clone();
    this.y = y.clone();
  }

  public static Series line(String name, double[] x, double[] y) {
    return new Series(name, Style.LINE, x, y);
  }

  /** A line with a mark at each point, unless there are too many to tell apart. */
  public static Series marked(String name, double[] x, double[] y) {
    return new Series(name, Style.MARKED, x, y);
  }

  public static Series points(String name, double[] x, double[] y) {
    return new Series(name, Style.POINTS, x, y);
  }

  /** Thin grey strokes, such as error bars, parted by NaN. */
  static Series bars(String name, double[] x, double[] y) {
    return new Series(name, Style.BARS, x, y);
  }

  /** A dashed grey line to compare the data with, such as a bound or a diagonal. */
  public static Series guide(String name, double[] x, double[] y) {
    return new Series(name, Style.GUIDE, x, y);
  }
}
