package tensorlogit.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Elementary;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.pass.ProbePass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.Vec;
import tensorlogit.testing.Kernels;
import tensorlogit.testing.NaiveObjective;
import tensorlogit.testing.Rows;

/** Every kernel against the naive formulas, over layouts, block sizes and partitionings. */
class PassesTest {
  private static final int[] WIDTHS = {1, 2, 7, 26, 43, 131};

  /** Dense, sparse, indicator and mixed rows, and rows whose layout changes half way. */
  private static Rows rows(Random random, int kind, int features, int classes) {
    int count = 5 + random.nextInt(features > 100 ? 300 : 900);
    Rows dense = Rows.random(random, count, features, classes, 0);
    Rows sparse = Rows.random(random, count, features, classes, 0.8);
    Rows rows =
        switch (kind) {
          case 0 -> dense;
          case 1 -> sparse;
          case 2 -> sparse.mapFeatures(x -> Arrays.stream(x).map(v -> v == 0 ? 0 : 1).toArray());
          case 3 ->
              dense.mapVectors(
                  x ->
                      Vectors.dense(
                              IntStream.range(0, features)
                                  .mapToDouble(
                                      j -> j % 3 == 0 ? x.apply(j) : x.apply(j) > 2 ? 1 : 0)
                                  .toArray())
                          .toSparse());
          default -> dense.plus(sparse).plus(dense.mapVectors(Vector::toSparse));
        };
    return random.nextBoolean() ? rows : rows.weighted(random.doubles(5, 0, 3).toArray());
  }

  private static <R extends Pass.Result<R>> R run(
      Pass<R> pass, Rows rows, Kernel kernel, Random random) {
    int partitions = new int[] {1, 2, 64}[random.nextInt(3)];
    long blockBytes = new long[] {1, 30_000, BlockPacker.DEFAULT_BLOCK_BYTES}[random.nextInt(3)];
    R total = pass.sum(Collections.emptyIterator());
    for (int part = 0; part < partitions; part++) {
      Rows slice =
          new Rows(
              rows.examples()
                  .subList(part * rows.size() / partitions, (part + 1) * rows.size() / partitions));
      total = total.merge(pass.sum(slice.blocks(kernel, blockBytes).iterator()));
    }
    return total;
  }

  @ParameterizedTest
  @EnumSource(names = {"NATIVE", "VECTOR", "PORTABLE", "SPARSE"})
  void sumsMatchTheNaiveFormulas(Kernel kernel) {
    Kernels.assumePresent(kernel);
    Random random = new Random(11);
    for (int features : WIDTHS) {
      for (int kind = 0; kind < 5; kind++) {
        int classes = features < 50 && random.nextBoolean() ? 3 : 2;
        check(rows(random, kind, features, classes), classes, kernel, random);
      }
    }
  }

  private static void check(Rows rows, int classes, Kernel kernel, Random random) {
    int features = rows.features();
    double[] centre = random.doubles(features, -1, 1).toArray();
    RowView view =
        new RowView(
            centre,
            IntStream.range(0, classes).toArray(),
            classes,
            classes == 2,
            kernel,
            List.of(),
            1);
    double[][] b = new double[view.outputs()][];
    double[][] h = new double[view.outputs()][];
    Arrays.setAll(b, k -> random.doubles(features + 1, -0.5, 0.5).toArray());
    Arrays.setAll(h, k -> random.doubles(features + 1, -0.1, 0.1).toArray());
    Naive naive = new Naive(rows.mapFeatures(x -> Vec.minus(x, centre)), classes, b, h);
    double allowed = 1e-12 * naive.weight;

    Sums sums =
        run(
            new DerivativePass(view, b, true, DerivativePass.Curvature.PAIRS, 1),
            rows,
            kernel,
            random);
    assertThat(sums.weight()).isCloseTo(naive.weight, within(allowed));
    assertThat(sums.scalars()[DerivativePass.LOSS]).isCloseTo(naive.loss, within(allowed));
    assertClose(sums.vectors(), naive.gradient, allowed);
    assertClose(sums.triangles(), naive.pairs, allowed);

    Sums probe = run(new ProbePass(view, b, h, new double[] {2}, true), rows, kernel, random);
    assertThat(probe.scalars()[0]).isCloseTo(naive.lossAtTwo, within(allowed));
    assertClose(probe.vectors(), naive.third, allowed);

    DataSummary summary = run(new DataSummary.Gather(kernel, features), rows, kernel, random);
    for (int j = 0; j < features; j += 1 + features / 8) {
      checkColumn(rows, j, summary);
    }
  }

  private static void checkColumn(Rows rows, int j, DataSummary summary) {
    double[] x = rows.examples().stream().mapToDouble(e -> e.features().apply(j)).toArray();
    double[] w = rows.examples().stream().mapToDouble(Rows.Example::weight).toArray();
    double total = Arrays.stream(w).sum();
    double mean = Vec.dot(w, x) / total;
    double squares = Vec.dot(w, Arrays.stream(x).map(v -> (v - mean) * (v - mean)).toArray());
    assertThat(summary.mean(j)).isCloseTo(mean, within(1e-12));
    assertThat(summary.deviation(j))
        .isCloseTo(Math.sqrt(squares / (total - Vec.dot(w, w) / total)), within(1e-12));
    assertThat(summary.least(j)).isCloseTo(Arrays.stream(x).min().orElseThrow(), within(1e-14));
    assertThat(summary.greatest(j)).isCloseTo(Arrays.stream(x).max().orElseThrow(), within(1e-14));
  }

  private static void assertClose(double[][] found, double[][] expected, double allowed) {
    assertThat(found.length).isEqualTo(expected.length);
    for (int k = 0; k < found.length; k++) {
      assertThat(Vec.maxAbs(Vec.minus(found[k], expected[k]))).isLessThanOrEqualTo(allowed);
    }
  }

  @Test
  void theFingerprintIgnoresOrderButNoValue() {
    Rows rows = Rows.random(new Random(1), 600, 4, 2, 0.5);
    List<Rows.Example> shuffled = new ArrayList<>(rows.examples());
    Collections.shuffle(shuffled, new Random(2));
    assertThat(fingerprint(new Rows(shuffled))).isEqualTo(fingerprint(rows));

    Rows base = rows.plus(Rows.of(new double[] {0, 1, 0, 0, 1}));
    for (double[] other :
        new double[][] {
          {1, 1, 0, 0, 1}, {0, 0, 1, 1, 0}, {0, -1, 0, 0, -1}, {0, Math.nextUp(1.0), 0, 0, 1}
        }) {
      assertThat(fingerprint(rows.plus(Rows.of(other)))).isNotEqualTo(fingerprint(base));
    }
  }

  private static long fingerprint(Rows rows) {
    return rows.blocks(Kernel.AUTO, 5000).stream().mapToLong(Block::fingerprint).sum();
  }

  @Test
  void logIsWithinTwoUnitsInTheLastPlace() {
    Random random = new Random(3);
    for (int i = 0; i < 100_000; i++) {
      double x = -700 * Math.pow(random.nextDouble(), 6);
      double e = StrictMath.exp(x);

      double log = StrictMath.log1p(e);
      assertThat(Math.abs(Elementary.log1p(e) - log)).isLessThanOrEqualTo(2 * Math.ulp(log));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "PORTABLE"})
  void expIsWithinTwoUnitsInTheLastPlace(Kernel kernel) {
    double[] x = new Random(3).doubles(100_003).map(u -> -700 * Math.pow(u, 6)).toArray();
    System.arraycopy(new double[] {0, -700, -1e200, Double.NaN}, 0, x, 0, 4);
    double[] found = x.clone();
    kernel.require().exp(found, x.length);
    assertThat(found[0]).isEqualTo(1);
    assertThat(found[1]).isPositive();
    assertThat(found[2]).isZero();
    assertThat(found[3]).isNaN();
    for (int i = 4; i < x.length; i++) {
      double e = StrictMath.exp(x[i]);
      assertThat(Math.abs(found[i] - e)).isLessThanOrEqualTo(2 * Math.ulp(e));
    }
  }

  /** The sums, row by row. A binomial model is the softmax whose class 0 has no coefficients. */
  private static final class Naive {
    double weight;
    double loss;
    double lossAtTwo;
    final double[][] gradient;
    final double[][] third;
    final double[][] pairs;

    Naive(Rows rows, int classes, double[][] b, double[][] h) {
      int size = rows.features() + 1;
      int first = classes - b.length;
      gradient = new double[b.length][size];
      third = new double[b.length][size];
      pairs = new double[classes * (classes - 1) / 2][size * (size + 1) / 2];
      double[][] moved = new double[b.length][];
      Arrays.setAll(moved, k -> Vec.plus(b[k], 2, h[k]));
      for (Rows.Example e : rows.examples()) {
        double[] x = Arrays.copyOf(e.features().toArray(), size);
        x[size - 1] = 1;
        double[] logs = NaiveObjective.logProbabilities(b, e);
        double[] p = Arrays.stream(logs).map(Math::exp).toArray();
        double[] d =
            IntStream.range(0, classes)
                .mapToDouble(k -> k < first ? 0 : Vec.dot(h[k - first], x))
                .toArray();
        double mean = Vec.dot(p, d);
        double[] squares = Arrays.stream(d).map(v -> (v - mean) * (v - mean)).toArray();
        weight += e.weight();
        loss -= e.weight() * logs[(int) e.label()];
        lossAtTwo -= e.weight() * NaiveObjective.logProbabilities(moved, e)[(int) e.label()];
        for (int k = first; k < classes; k++) {
          Vec.addScaled(gradient[k - first], e.weight() * (p[k] - (k == e.label() ? 1 : 0)), x);
          Vec.addScaled(
              third[k - first], e.weight() * p[k] * (squares[k] - Vec.dot(p, squares)), x);
        }
        int pair = 0;
        for (int k = 0; k < classes; k++) {
          for (int l = k + 1; l < classes; l++) {
            addOuter(pairs[pair++], e.weight() * p[k] * p[l], x);
          }
        }
      }
    }

    private static void addOuter(double[] triangle, double factor, double[] x) {
      int place = 0;
      for (int i = 0; i < x.length; i++) {
        for (int j = i; j < x.length; j++) {
          triangle[place++] += factor * x[i] * x[j];
        }
      }
    }
  }
}
