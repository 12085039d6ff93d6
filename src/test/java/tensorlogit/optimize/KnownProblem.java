package tensorlogit.optimize;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import tensorlogit.experiments.HardFunction;
import tensorlogit.linalg.Vec;

/** A function whose optimum and constant M_p are known without any of the methods under test. */
record KnownProblem(
    String name,
    SmoothFunction function,
    int p,
    double lipschitz,
    double sigma,
    double[] start,
    double[] minimizer,
    ToDoubleFunction<double[]> gap) {

  static KnownProblem hard(int n, int p) {
    HardFunction f = new HardFunction(n, n, p);
    return new KnownProblem("hard", f, p, f.lipschitz(), 0, new double[n], f.minimizer(), f::gap);
  }

  /** |x|^(p+1)/(p+1), uniformly convex of degree p + 1. */
  static KnownProblem power(int p) {
    return power(p, 0, Math.pow(2, 1 - p));
  }

  /** With a ridge it is strongly convex, and its gap, being its value, has no rounding floor. */
  static KnownProblem ridgedPower(int p, double ridge) {
    return power(p, ridge, ridge);
  }

  private static KnownProblem power(int p, double ridge, double sigma) {
    SmoothFunction f = new Power(p, ridge);
    double[] lipschitz = {1 + ridge, 2, 6};
    double[] start = {3, -1, 2};
    return new KnownProblem(
        "power",
        f,
        p,
        lipschitz[p - 1],
        sigma,
        start,
        new double[3],
        x -> f.evaluate(x, 0).value());
  }

  /** Logistic loss on rows of length 1 with a ridge, tilted so that a chosen point is optimal. */
  static KnownProblem logistic(int p, double ridge) {
    SplittableRandom random = new SplittableRandom(7);
    double[][] rows = new double[12][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = random.doubles(4, -1, 1).toArray();
      rows[i] = Vec.times(1 / Vec.norm(row), row);
    }
    double[] minimizer = {3, -2, 1, 4};
    double[] tilt = new Logistic(rows, ridge, new double[4]).evaluate(minimizer, 1).gradient();
    SmoothFunction f = new Logistic(rows, ridge, tilt);
    double minimum = f.evaluate(minimizer, 0).value();
    double[] lipschitz = {0.25 + ridge, 1 / (6 * Math.sqrt(3)), 0.125};
    return new KnownProblem(
        "logistic",
        f,
        p,
        lipschitz[p - 1],
        ridge,
        new double[4],
        minimizer,
        x -> f.evaluate(x, 0).value() - minimum);
  }

  TensorStep step() {
    return TensorStep.ofOrder(p);
  }

  Lipschitz fixed() {
    return Lipschitz.fixed(lipschitz);
  }

  double distance(double[] x) {
    return Vec.norm(Vec.minus(x, minimizer));
  }

  double gapAt(double[] x) {
    return gap.applyAsDouble(x);
  }

  /** Every iteration until the gap has fallen by {@code factor}, or {@code limit} of them. */
  List<Snapshot> watch(TensorMethod method, int limit, double factor) {
    List<Snapshot> snapshots = new ArrayList<>();
    Method.Run run = method.observedBy(snapshots::add).start(function, start);
    while (snapshots.size() < limit && gapAt(run.current().point()) > factor * gapAt(start)) {
      assertThat(run.next()).isPresent();
    }
    return snapshots;
  }

  @Override
  public String toString() {
    return name + ", p = " + p;
  }

  private record Power(int p, double ridge) implements SmoothFunction {
    @Override
    public int dimension() {
      return 3;
    }

    @Override
    public Evaluation evaluate(double[] x, int order) {
      double r = Vec.norm(x);
      double[][] hessian = new double[3][];
      for (int i = 0; i < 3; i++) {
        hessian[i] = Vec.times(r == 0 ? 0 : (p - 1) * Math.pow(r, p - 3) * x[i], x);
        hessian[i][i] += Math.pow(r, p - 1) + ridge;
      }
      return Evaluation.of(
          Math.pow(r, p + 1) / (p + 1) + ridge * r * r / 2,
          Vec.times(Math.pow(r, p - 1) + ridge, x),
          hessian);
    }

    @Override
    public double[] thirdDerivative(double[] x, double[] h) {
      return Vec.plus(Vec.times(2 * Vec.dot(h, h), x), 4 * Vec.dot(x, h), h);
    }
  }

  /** The mean of log(1 + exp(row·x)), plus ridge·|x|²/2, minus tilt·x. */
  record Logistic(double[][] rows, double ridge, double[] tilt) implements SmoothFunction {
    private static double sigmoid(double margin) {
      return 1 / (1 + Math.exp(-margin));
    }

    @Override
    public int dimension() {
      return tilt.length;
    }

    @Override
    public Evaluation evaluate(double[] x, int order) {
      double value = ridge * Vec.dot(x, x) / 2 - Vec.dot(tilt, x);
      double[] gradient = Vec.minus(Vec.times(ridge, x), tilt);
      double[][] hessian = new double[x.length][x.length];
      for (int i = 0; i < x.length; i++) {
        hessian[i][i] = ridge;
      }
      for (double[] row : rows) {
        double margin = Vec.dot(row, x);
        double s = sigmoid(margin);
        value += (Math.max(margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)))) / rows.length;
        Vec.addScaled(gradient, s / rows.length, row);
        for (int i = 0; i < x.length; i++) {
          Vec.addScaled(hessian[i], s * (1 - s) * row[i] / rows.length, row);
        }
      }
      return Evaluation.of(value, gradient, hessian);
    }

    @Override
    public double[] thirdDerivative(double[] x, double[] h) {
      double[] product = new double[x.length];
      for (double[] row : rows) {
        double s = sigmoid(Vec.dot(row, x));
        double along = Vec.dot(row, h);
        Vec.addScaled(product, s * (1 - s) * (1 - 2 * s) * along * along / rows.length, row);
      }
      return product;
    }
  }
}
