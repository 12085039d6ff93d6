package tensorlogit.testing;

import java.util.Arrays;
import java.util.Random;
import tensorlogit.logistic.spec.ModelSpec;

/** A small data set with a draw of every param of the objective. */
public record RandomProblem(Rows rows, ModelSpec model) {

  /** MLlib refuses bounds with an L1 penalty, so {@code forMllib} never draws both. */
  public static RandomProblem draw(long seed, boolean forMllib) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    Rows rows = rows(random);
    int classes = rows.classes();
    boolean multinomial = classes > 2 || (random.nextInt(6) == 0 && classes == 2);
    boolean intercept = random.nextInt(4) > 0;
    double regParam = new double[] {0, 0, 1e-3, 0.03, 0.5}[random.nextInt(5)];
    boolean bounded = random.nextInt(4) == 0;
    double elasticNet = bounded && forMllib ? 0 : new double[] {0, 0, 0.4, 1}[random.nextInt(4)];
    ModelSpec.Bounds bounds =
        bounded ? bounds(random, multinomial ? classes : 1, rows.features(), intercept) : null;
    return new RandomProblem(
        rows,
        new ModelSpec(
            classes, multinomial, intercept, random.nextBoolean(), regParam, elasticNet, bounds));
  }

  /** The last may be constant, repeat another or separate. The others get uneven factors. */
  public RandomProblem withLastFeatureFree() {
    double[] factors = new double[rows.features()];
    Arrays.setAll(factors, j -> j > 0 && j == factors.length - 1 ? 0 : 0.5 + j);
    return new RandomProblem(rows, model.withFeatures(model.bounds(), factors));
  }

  private static Rows rows(Random random) {
    int features = 1 + random.nextInt(5);
    double[] scales = random.doubles(features, -1, 1).map(power -> Math.pow(10, power)).toArray();
    Rows rows =
        Rows.random(
                random,
                30 + random.nextInt(120),
                features,
                2 + random.nextInt(3) / 2 * (1 + random.nextInt(2)),
                random.nextInt(2) * 0.5)
            .mapFeatures(
                x -> {
                  Arrays.setAll(x, j -> x[j] * scales[j]);
                  return x;
                });
    rows =
        switch (random.nextInt(6)) {
          case 0 -> rows.withFeature(e -> 3);
          case 1 -> rows.withFeature(e -> -2 * e.features().apply(0));
          case 2 -> rows.withFeature(e -> e.label() == 1 && random.nextInt(8) == 0 ? 1 : 0);
          default -> rows;
        };
    int only = random.nextInt(3);
    rows =
        switch (random.nextInt(10)) {
          case 0 -> rows.mapLabels(y -> only);
          case 1, 2 -> rows.mapLabels(y -> y >= only % 2 ? y + 1 : y);
          default -> rows;
        };
    rows = random.nextBoolean() ? rows : rows.mapVectors(x -> x.toSparse());
    return random.nextBoolean() ? rows : rows.weighted(0.3, 2, 0, 1, 4.5, 1, 0.8);
  }

  private static ModelSpec.Bounds bounds(Random random, int sets, int features, boolean intercept) {
    double[][] lower = new double[sets][features + 1];
    double[][] upper = new double[sets][features + 1];
    boolean onIntercepts = intercept && random.nextBoolean();
    for (int k = 0; k < sets; k++) {
      for (int j = 0; j <= features; j++) {
        boolean free = j == features && !onIntercepts;
        double from = new double[] {-1, -0.1, 0, 0.05}[random.nextInt(4)];
        lower[k][j] = free || random.nextBoolean() ? Double.NEGATIVE_INFINITY : from;
        upper[k][j] =
            free || random.nextBoolean() ? Double.POSITIVE_INFINITY : from + random.nextDouble();
      }
    }
    return new ModelSpec.Bounds(lower, upper);
  }
}
