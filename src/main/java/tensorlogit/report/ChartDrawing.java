package tensorlogit.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import tensorlogit.report.Scale.Tick;
import tensorlogit.report.Series.Style;

/** Lays out one chart. It uses no ids or style sheets, so that charts can share a page. */
final class ChartDrawing {
  /** Okabe and Ito's colours, which colour-blind readers can tell apart, without the yellow. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

  private static final List<String> DASHES = List.of("none", "8 3", "2 2");
  private static final List<String> GUIDE_DASHES = List.of("5 4", "1.5 3", "10 3 2 3");

  /** A generous mean width of a 12-pixel character: there is no font to measure. */
  private static final double CHARACTER = 6.8;

  private static final int TOP = 34;
  private static final int BELOW = 46;
  private static final int LEGEND_ROW = 18;
  private static final int LEGEND_KEY = 28;
  private static final int MOST_MARKS = 60;

  /** How far a mark on the frame may reach beyond it. */
  private static final int BLEED = 4;

  private final Chart chart;
  private final Scale xScale;
  private final Scale yScale;
  private final double left;
  private final double right;
  private final double bottom;
  private final StringBuilder out = new StringBuilder();

  ChartDrawing(Chart chart) {
    this.chart = chart;
    xScale = chart.x.scale(chart.series.stream().flatMapToDouble(s -> Arrays.stream(s.x)));
    yScale = chart.y.scale(chart.series.stream().flatMapToDouble(s -> Arrays.stream(s.y)));
    left = 34 + widestLabel(yScale);
    right = chart.width - Math.max(16, widestLabel(xScale) / 2 + 2);
    bottom = chart.height - BELOW;
  }

  String svg() {
    drawAxes();
    // A nested viewport clips without an id.
    add(
        "<svg x=\"%1$.1f\" y=\"%2$d\" width=\"%3$.1f\" height=\"%4$.1f\""
            + " viewBox=\"%1$.1f %2$d %3$.1f %4$.1f\">",
        left - BLEED, TOP - BLEED, right - left + 2 * BLEED, bottom - TOP + 2 * BLEED);
    for (int i = 0; i < chart.series.size(); i++) {
      drawSeries(i);
    }
    out.append("</svg>");
    int height = chart.height + drawLegend();
    return String.format(
        Locale.ROOT,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"%1$d\" height=\"%2$d\""
            + " viewBox=\"0 0 %1$d %2$d\" font-family=\"Helvetica,Arial,sans-serif\""
            + " font-size=\"12\" fill=\"#222\"><title>%3$s</title>"
            + "<rect width=\"%1$d\" height=\"%2$d\" fill=\"#fff\"/>%4$s</svg>",
        chart.width,
        height,
        Escape.markup(chart.title),
        out);
  }

  private void drawAxes() {
    double lastLabelEnd = Double.NEGATIVE_INFINITY;
    for (Tick tick : xScale.ticks()) {
      double x = pixelX(tick.value());
      add("<path d=\"M%.1f %dV%.1f\" stroke=\"#e6e6e6\"/>", x, TOP, bottom);
      if (x - labelWidth(tick) / 2 > lastLabelEnd) {
        text(x, bottom + 17, "middle", tick.label());
        lastLabelEnd = x + labelWidth(tick) / 2 + 2;
      }
    }
    for (Tick tick : yScale.ticks()) {
      double y = pixelY(tick.value());
      add("<path d=\"M%.1f %.1fH%.1f\" stroke=\"#e6e6e6\"/>", left, y, right);
      text(left - 6, y + 4, "end", tick.label());
    }
    add(
        "<path d=\"M%1$.1f %2$dH%3$.1fV%4$.1fH%1$.1fz\" fill=\"none\" stroke=\"#888\"/>",
        left, TOP, right, bottom);
    text((left + right) / 2, bottom + 36, "middle", fitted(chart.x.title(), right - left));
    out.append("<g transform=\"rotate(-90)\">");
    text(-(TOP + bottom) / 2, 16, "middle", fitted(chart.y.title(), chart.height));
    out.append("</g><g font-size=\"14\" font-weight=\"bold\">");
    text(chart.width / 2.0, 20, "middle", fitted(chart.title, chart.width / 1.1));
    out.append("</g>");
  }

  private void drawSeries(int index) {
    Series series = chart.series.get(index);
    boolean marked =
        series.style == Style.POINTS
            || (series.style == Style.MARKED && series.x.length <= MOST_MARKS);
    StringBuilder path = new StringBuilder();
    double lastX = Double.NaN;
    double lastY = Double.NaN;
    for (int i = 0; i < series.x.length; i++) {
      if (!shows(series, i)) {
        continue;
      }
      double x = pixelX(series.x[i]);
      double y = pixelY(series.y[i]);
      boolean starts = !shows(series, i - 1);
      boolean ends = !shows(series, i + 1);
      // Points closer than this cannot be seen apart, and a long run would make a huge file.
      if (starts || ends || Math.hypot(x - lastX, y - lastY) >= 0.7) {
        path.append(String.format(Locale.ROOT, "%s%.1f %.1f", starts ? "M" : "L", x, y));
        lastX = x;
        lastY = y;
        if (marked || (starts && ends)) {
          mark(index, x, y);
        }
      }
    }
    stroke(index, path.toString());
  }

  /** Returns the height that it took. */
  private int drawLegend() {
    int rows = 0;
    double x = Double.POSITIVE_INFINITY;
    for (int i = 0; i < chart.series.size(); i++) {
      Series series = chart.series.get(i);
      if (series.name.isEmpty()) {
        continue;
      }
      double room = chart.width - left - LEGEND_KEY;
      double width = LEGEND_KEY + Math.min(room, series.name.length() * CHARACTER);
      if (x + width > chart.width) {
        rows++;
        x = left;
      }
      double y = chart.height + (rows - 0.6) * LEGEND_ROW;
      stroke(i, String.format(Locale.ROOT, "M%.1f %.1fh22", x, y));
      if (series.style == Style.MARKED || series.style == Style.POINTS) {
        mark(i, x + 11, y);
      }
      text(x + LEGEND_KEY, y + 4, "start", fitted(series.name, room));
      x += width + 14;
    }
    return rows == 0 ? 0 : rows * LEGEND_ROW + 6;
  }

  private void stroke(int index, String path) {
    Style style = chart.series.get(index).style;
    if (style == Style.POINTS || path.isEmpty()) {
      return;
    }
    boolean guide = style == Style.GUIDE;
    boolean bars = style == Style.BARS;
    int rank = rank(index);
    add(
        "<path d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"%s\" stroke-dasharray=\"%s\""
            + " stroke-linejoin=\"round\"/>",
        path,
        colour(index),
        guide || bars ? "1.2" : "1.8",
        guide ? cycle(GUIDE_DASHES, rank) : cycle(DASHES, rank / COLOURS.size()));
  }

  private void mark(int index, double x, double y) {
    add("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>", x, y, colour(index));
  }

  private String colour(int index) {
    return kind(chart.series.get(index)) == Style.LINE ? cycle(COLOURS, rank(index)) : "#777";
  }

  /** Guides, bars and data are counted apart, so that only data uses up a colour. */
  private int rank(int index) {
    Style kind = kind(chart.series.get(index));
    return (int) chart.series.stream().limit(index).filter(s -> kind(s) == kind).count();
  }

  private static Style kind(Series series) {
    return series.style == Style.GUIDE || series.style == Style.BARS ? series.style : Style.LINE;
  }

  private boolean shows(Series series, int i) {
    return i >= 0
        && i < series.x.length
        && chart.x.shows(series.x[i])
        && chart.y.shows(series.y[i]);
  }

  private double pixelX(double value) {
    return left + drawable(xScale.fraction(value)) * (right - left);
  }

  private double pixelY(double value) {
    return bottom - drawable(yScale.fraction(value)) * (bottom - TOP);
  }

  /** Renderers drop a whole path if one of its coordinates is astronomical. */
  private static double drawable(double fraction) {
    return Math.max(-1e3, Math.min(1e3, fraction));
  }

  private void text(double x, double y, String anchor, String markup) {
    add("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, markup);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on our class path.
  private void add(String format, Object... values) {
    out.append(String.format(Locale.ROOT, format, values));
  }

  private static String fitted(String text, double pixels) {
    return Escape.markup(Escape.shortened(text, Math.max(8, (int) (pixels / CHARACTER * 1.1))));
  }

  private static double widestLabel(Scale scale) {
    return scale.ticks().stream().mapToDouble(ChartDrawing::labelWidth).max().orElse(0);
  }

  private static double labelWidth(Tick tick) {
    return tick.label().replaceAll("<[^>]*>", "").length() * CHARACTER;
  }

  private static String cycle(List<String> choices, int index) {
    return choices.get(index % choices.size());
  }
}
