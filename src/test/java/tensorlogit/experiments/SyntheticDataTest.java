package tensorlogit.experiments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.apache.spark.ml.feature.LabeledPoint;
import org.junit.jupiter.api.Test;
import tensorlogit.linalg.Vec;
import tensorlogit.testing.LocalSpark;

class SyntheticDataTest {

  private static double mean(SyntheticData data, ToDoubleFunction<LabeledPoint> statistic) {
    return LongStream.range(0, 40_000)
        .mapToObj(data::row)
        .mapToDouble(statistic)
        .average()
        .orElseThrow();
  }

  private static double margin(SyntheticData data, LabeledPoint row) {
    return Vec.dot(data.truth(), row.features().toArray());
  }

  @Test
  void thePapersKindIsUniformAndSeparable() {
    SyntheticData data = SyntheticData.paper(10, 1);
    assertThat(mean(data, row -> Math.pow(row.features().apply(3), 2)))
        .isCloseTo(1 / 3.0, within(0.01));
    assertThat(mean(data, row -> (margin(data, row) > 0) == (row.label() == 1) ? 1 : 0)).isOne();
  }

  @Test
  void denseNeighboursHaveTheGivenCorrelation() {
    SyntheticData data = SyntheticData.dense(8, 0.9, 1);
    for (int lag = 0; lag <= 2; lag++) {
      int other = 4 + lag;
      assertThat(mean(data, row -> row.features().apply(4) * row.features().apply(other)))
          .isCloseTo(Math.pow(0.9, lag), within(0.03));
    }
  }

  @Test
  void sparseRowsHaveTheGivenDensity() {
    assertThat(mean(SyntheticData.sparse(200, 0.05, 1), row -> row.features().numActives()))
        .isCloseTo(10, within(0.1));
    assertThat(SyntheticData.sparse(7, 1, 1).row(0).features().numActives()).isEqualTo(7);
  }

  @Test
  void labelsFollowALogisticModelWhoseMarginsHaveVarianceFour() {
    for (SyntheticData data :
        List.of(SyntheticData.dense(8, -0.7, 2), SyntheticData.sparse(30, 0.2, 2))) {
      assertThat(mean(data, row -> Math.pow(margin(data, row), 2))).isCloseTo(4, within(0.2));
      ToDoubleFunction<LabeledPoint> score =
          row -> (row.label() - 1 / (1 + Math.exp(-margin(data, row)))) * margin(data, row);
      assertThat(mean(data, score)).isCloseTo(0, within(0.01));
    }
  }

  @Test
  void rowsDependOnTheSeedAndNotOnThePartitions() {
    SyntheticData data = SyntheticData.dense(3, 0.5, 9);
    List<LabeledPoint> expected = LongStream.range(0, 20).mapToObj(data::row).toList();
    assertThat(data.points(LocalSpark.session(), 20, 7).collect()).isEqualTo(expected);
    assertThat(expected)
        .doesNotHaveDuplicates()
        .doesNotContain(SyntheticData.dense(3, 0.5, 10).row(0));
    assertThat(Arrays.asList(data.frame(LocalSpark.session(), 20, 1).columns()))
        .containsExactly("label", "features");
  }

  @Test
  void impossibleShapesAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SyntheticData.dense(3, 1, 0))
        .withMessageContaining("correlation");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SyntheticData.sparse(3, 0, 0))
        .withMessageContaining("density");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SyntheticData.paper(0, 0))
        .withMessageContaining("features");
  }
}
