package tensorlogit.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.io.StringReader;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class ChartTest {
  private static final double[] STEPS = {0, 1, 2};

  @Test
  void logAxisSpacesPowersOfTenEvenlyAndUpwards() throws Exception {
    Chart chart = logChart().plus(Series.marked("", STEPS, new double[] {1, 1e-4, 1e-8}));
    double[] y =
        elements(chart, "circle").stream()
            .mapToDouble(mark -> Double.parseDouble(mark.getAttribute("cy")))
            .toArray();
    assertThat(y).hasSize(3).isSorted();
    assertThat(y[1] - y[0]).isGreaterThan(100).isCloseTo(y[2] - y[1], within(0.2));
  }

  @Test
  void valueThatALogAxisCannotShowBreaksTheLine() throws Exception {
    Chart chart = logChart().plus(Series.line("", STEPS, new double[] {1, 0, 1e-8}));
    assertThat(elements(chart, "circle")).hasSize(2);
    assertThat(elements(chart, "path")).noneMatch(path -> path.getAttribute("d").contains("L"));
  }

  @Test
  void ticksAreRoundAndCountsGetWholeOnes() {
    assertThat(Axis.linear("").scale(DoubleStream.of(0.03, 0.58)).ticks())
        .map(Scale.Tick::label)
        .containsExactly("0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6");
    assertThat(Axis.linear("").scale(DoubleStream.of(STEPS)).ticks())
        .map(Scale.Tick::label)
        .containsExactly("0", "1", "2");
  }

  @Test
  void usersTextStaysText() throws Exception {
    String name = "</text><b a=\"'&\u0001";
    Chart chart =
        Chart.of(name, Axis.linear(name), Axis.linear(name)).plus(Series.line(name, STEPS, STEPS));
    assertThat(elements(chart, "text"))
        .filteredOn(text -> text.getTextContent().equals("</text><b a=\"'&\\u0001"))
        .hasSize(4);
  }

  @Test
  void anyValuesGiveWellFormedFiniteDrawings() throws Exception {
    double[] pool = {
      0,
      1,
      -1,
      1 + 1e-15,
      0.3,
      1e-300,
      Double.MIN_VALUE,
      1e300,
      Double.MAX_VALUE,
      -Double.MAX_VALUE,
      Double.NaN,
      Double.POSITIVE_INFINITY
    };
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int n = random.nextInt(4);
      double[] x = random.ints(n, 0, pool.length).mapToDouble(i -> pool[i]).toArray();
      double[] y = random.ints(n, 0, pool.length).mapToDouble(i -> pool[i]).toArray();
      Chart chart = logChart().plus(Series.marked("s", x, y));
      assertThat(chart.toSvg()).doesNotContain("NaN", "Infinity");
      assertThat(elements(chart, "text")).hasSizeBetween(4, 30);
    }
  }

  @Test
  void longRunMakesASmallFile() {
    double[] x = IntStream.range(1, 200_000).asDoubleStream().toArray();
    assertThat(logChart().plus(Series.marked("s", x, x)).toSvg()).hasSizeLessThan(30_000);
  }

  @Test
  void refusesWhatCannotBeDrawn() {
    assertThatIllegalArgumentException().isThrownBy(() -> Axis.log("gap").range(0, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> Series.line("s", STEPS, new double[1]));
    assertThatIllegalArgumentException().isThrownBy(() -> logChart().sized(10, 10));
  }

  private static Chart logChart() {
    return Chart.of("title", Axis.linear("x"), Axis.log("y"));
  }

  private static List<Element> elements(Chart chart, String tag) throws Exception {
    NodeList nodes =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(chart.toSvg())))
            .getElementsByTagName(tag);
    return IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i)).toList();
  }
}
