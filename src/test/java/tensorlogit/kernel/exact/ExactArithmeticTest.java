package tensorlogit.kernel.exact;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.block.BlockPacker;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.linalg.Vec;
import tensorlogit.testing.Rows;

/** The exact sums and their algebra, against the JDK's decimals and against plain substitution. */
class ExactArithmeticTest {
  private static double anyDouble(Random random) {
    return switch (random.nextInt(5)) {
      case 0 -> random.nextInt(7) - 3;
      case 1 -> Math.scalb(random.nextGaussian(), random.nextInt(1400) - 1070);
      case 2 -> Math.nextDown(0x1p27) * (random.nextBoolean() ? 1 : -1);
      default -> random.nextGaussian();
    };
  }

  /** Takes the number apart into doubles, each of which a decimal holds exactly. */
  private static BigDecimal decimal(BigFloat value) {
    BigDecimal sum = BigDecimal.ZERO;
    for (BigFloat rest = value; rest.signum() != 0; ) {
      int power = rest.highestBit();
      double part = rest.scaled(-power).toDouble();
      sum =
          sum.add(
              new BigDecimal(part)
                  .multiply(BigDecimal.valueOf(power < 0 ? 0.5 : 2).pow(Math.abs(power))));
      rest = rest.minus(BigFloat.of(part).scaled(power));
    }
    return sum;
  }

  @Test
  void sumsOfTripleProductsLoseNothing() {
    Random random = new Random(1);
    for (int trial = 0; trial < 10; trial++) {
      ExactSum sum = new ExactSum();
      BigDecimal expected = BigDecimal.ZERO;
      for (int term = 0; term < 300; term++) {
        double[] f = {anyDouble(random), anyDouble(random), anyDouble(random)};
        sum.addProduct(
            new Digits().setProduct(new Digits().set(f[0]), new Digits().set(f[1])),
            new Digits().set(f[2]));
        expected =
            expected.add(
                new BigDecimal(f[0]).multiply(new BigDecimal(f[1])).multiply(new BigDecimal(f[2])));
      }
      assertThat(decimal(sum.value())).isEqualByComparingTo(expected);
    }
  }

  @Test
  void theLargestDigitsDoNotOverflowInManyTerms() {
    for (int shift = 0; shift < Digits.BITS; shift++) {
      double full = Math.scalb(Math.nextDown(1.0), shift);
      Digits digits = new Digits().set(full);
      Digits square = new Digits().setProduct(digits, digits);
      ExactSum sum = new ExactSum();
      for (int term = 0; term < 5000; term++) {
        sum.addProduct(square, digits);
      }
      assertThat(decimal(sum.value()))
          .isEqualByComparingTo(new BigDecimal(full).pow(3).multiply(BigDecimal.valueOf(5000)));
    }
  }

  private static BigFloat[][] gram(double[][] rows) {
    int n = rows[0].length;
    BigFloat[][] gram =
        Stream.generate(() -> BigFloat.zeros(n)).limit(n).toArray(BigFloat[][]::new);
    for (double[] row : rows) {
      Arrays.setAll(gram, a -> BigFloat.plus(gram[a], BigFloat.of(row[a]), BigFloat.of(row)));
    }
    return gram;
  }

  @Test
  void aFarRowHidesNoDirectionFromTheSolve() {
    BigFloat[][] gram =
        gram(new double[][] {{1e100, 1e100, 1}, {1, 2, 1}, {0.3, -1, 1}, {5, 4, 1}});
    double[] x = {0.25, -7, 3};
    BigFloat[] b =
        Stream.of(gram).map(row -> BigFloat.dot(row, BigFloat.of(x))).toArray(BigFloat[]::new);
    assertThat(BigFloat.toDoubles(BigCholesky.of(gram).solve(b))).containsExactly(x);
  }

  @Test
  void aTrueDependencyIsFoundAndLeavesTheOthersEstimable() {
    BigCholesky factor = BigCholesky.of(gram(new double[][] {{1, 3, 0}, {2, 6, 0}, {0, 0, 4}}));
    assertThat(factor.rank()).isEqualTo(2);
    double[] z = BigFloat.toDoubles(factor.nullVectors().get(0));
    assertThat(z[0] / z[1]).isEqualTo(-3);
    assertThat(Vec.norm(factor.whiten(BigFloat.of(new double[] {0, 0, 1})))).isEqualTo(0.25);
    assertThat(factor.whiten(BigFloat.of(new double[] {1, 0, 0}))[0]).isNaN();
  }

  @Test
  void packedRowsComeBackToTheLastBit() {
    Random random = new Random(2);
    double[][] table = new double[3000][];
    // An offset, ordinary noise, and an offset that later meets values far below its last digit.
    Arrays.setAll(
        table,
        i ->
            new double[] {
              0,
              1.7e9 + random.nextDouble(),
              random.nextGaussian(),
              i % 700 == 699 ? 1e-9 * i : 1e8 + i
            });
    Rows dense = Rows.of(table);
    for (Rows rows : List.of(dense, dense.mapVectors(x -> x.toSparse()))) {
      List<List<Double>> found = new ArrayList<>();
      new ExactRows(new int[] {0, 1, 2}, 3, new int[2], 2, 1)
          .forEach(
              rows.blocks(Kernel.AUTO, BlockPacker.DEFAULT_BLOCK_BYTES).iterator(),
              row -> found.add(Arrays.stream(row.values).boxed().toList()));
      assertThat(found)
          .isEqualTo(
              Stream.of(table).map(row -> Arrays.stream(row, 1, 4).boxed().toList()).toList());
    }
  }
}
