package tensorlogit.logistic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.testing.InMemory;
import tensorlogit.testing.Rows;

/** The default against plain Newton, on enough rows for a warm start, with random faults. */
class AwkwardRowsTest {
  /** The first few, and six with columns that doubles cannot tell apart. */
  static IntStream seeds() {
    return IntStream.concat(
        IntStream.range(0, Integer.getInteger("trials", 30)),
        IntStream.of(60, 88, 225, 237, 242, 369));
  }

  private static double pick(Random random, double... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** Rare, separating, dependent, far from 0, heavy-tailed twice, nearly separating or constant. */
  private static Rows withAwkwardFeature(Rows rows, Random random) {
    int kind = random.nextInt(8);
    int every = (int) pick(random, 5, 100, 3000);
    return rows.withFeature(
        e ->
            switch (kind) {
              case 0 -> random.nextInt(every) == 0 ? 1 : 0;
              case 1 -> e.label() == 0 && random.nextInt(every) == 0 ? 1 : 0;
              case 2 -> 2 * e.features().apply(0);
              case 3 -> 1e8 + random.nextGaussian();
              case 4 -> Math.tan(3.14 * (random.nextDouble() - 0.5)) + e.label();
              case 5 -> Math.exp(3 * random.nextGaussian() + e.label());
              case 6 -> e.label() * (every == 5 ? 10 : 4) + random.nextGaussian();
              default -> 7;
            });
  }

  private static Rows awkwardRows(Random random) {
    int classes = random.nextInt(3) == 0 ? 3 + random.nextInt(3) : 2;
    int count = 16_000 + random.nextInt(30_000);
    Rows rows =
        Rows.random(random, count, 1 + random.nextInt(12), classes, pick(random, 0, 0.5, 0.95));
    if (random.nextInt(3) == 0) {
      int every = (int) pick(random, 30, 1000, 5000);
      rows = rows.mapLabels(y -> y == 1 && random.nextInt(every) > 0 ? 0 : y);
    }
    for (int added = random.nextInt(5); added > 0; added--) {
      rows = withAwkwardFeature(rows, random);
    }
    if (random.nextInt(4) == 0) {
      rows = rows.weighted(random.doubles(101).map(u -> Math.pow(u, random.nextInt(20))).toArray());
    }
    Comparator<Rows.Example> byLabel = Comparator.comparingDouble(Rows.Example::label);
    return random.nextInt(4) == 0
        ? new Rows(rows.examples().stream().sorted(byLabel).toList())
        : rows;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theDefaultReachesNewtonsVerdictWithATightProof(int seed) {
    Random random = new Random(seed * 7919L + 1);
    random.nextInt(); // Nearby seeds begin alike.
    Rows rows = awkwardRows(random);
    int classes = Math.max(2, rows.classes());
    ModelSpec model =
        new ModelSpec(
            classes,
            classes > 2,
            random.nextInt(4) > 0,
            random.nextBoolean(),
            pick(random, 0, 0, 1e-6, 1e-2),
            pick(random, 0, 0.5, 1),
            null);
    boolean inference = random.nextBoolean();
    Solution fit =
        InMemory.fit(rows, model, InMemory.solver("tensor", 100, 1e-6, inference, false));
    Solution newton =
        InMemory.fit(rows, model, InMemory.solver("newton", 100, 1e-6, inference, false));
    assertThat(fit.status()).isEqualTo(newton.status());
    assertThat(fit.findings().separatedRows()).isEqualTo(newton.findings().separatedRows());
    assertThat(fit.findings().collinearFeatures()).isEqualTo(newton.findings().collinearFeatures());
    assertThat(fit.gapBound().orElseThrow())
        .isBetween(fit.objective() - newton.objective(), 1e-10 * fit.objective() + 1e-14);
  }
}
