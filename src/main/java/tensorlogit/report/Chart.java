package tensorlogit.report;

import java.util.List;
import java.util.stream.Stream;

/**
 * A line chart that draws itself as SVG. Immutable.
 *
 * <pre>{@code
 * String svg = Chart.of("Convergence", Axis.linear("passes"), Axis.log("gap"))
 *     .plus(Series.marked("newton", passes, gaps))
 *     .toSvg();
 * }</pre>
 *
 * <p>No charting library does this job here. JFreeChart and its SVG writer are under the LGPL and
 * GPL, so this jar cannot bundle them, and those that draw through Java 2D, such as XChart, measure
 * text with system fonts, which a cluster's headless JRE often lacks.
 */
public final class Chart {
  final String title;
  final Axis x;
  final Axis y;
  final List<Series> series;
  final int width;
  final int height;

  private Chart(String title, Axis x, Axis y, List<Series> series, int width, int height) {
    this.title = title;
    this.x = x;
    this.y = y;
    this.series = series;
    this.width = width;
    this.height = height;
  }

  /** An empty chart of 640 by 400 pixels. */
  public static Chart of(String title, Axis x, Axis y) {
    return new Chart(title, x, y, List.of(), 640, 400);
  }

  /** This chart with one more series, in the next colour. */
  public Chart plus(Series added) {
    List<Series> all = Stream.concat(series.stream(), Stream.of(added)).toList();
    return new Chart(title, x, y, all, width, height);
  }

  /** This chart at another size in pixels. The legend adds its rows below. */
  public Chart sized(int width, int height) {
    if (width < 240 || height < 160) {
      throw new IllegalArgumentException(
          "A chart needs at least 240 by 160 pixels, not %s by %s.".formatted(width, height));
    }
    return new Chart(title, x, y, series, width, height);
  }

  /** One {@code svg} element on one line: a whole file, or a part of a page. */
  public String toSvg() {
    return new ChartDrawing(this).svg();
  }
}
