package tensorlogit.logistic.exact;

import java.util.ArrayList;
import java.util.List;
import tensorlogit.kernel.exact.ExactScores;
import tensorlogit.kernel.sandwich.MeatPass;
import tensorlogit.linalg.BigCholesky;
import tensorlogit.linalg.BigFloat;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.inference.Sandwich;
import tensorlogit.logistic.problem.Design;

/** The covariances of an exact fit's reported coefficients, with NaN where there are none. */
final class ExactInformation {
  private final Design design;
  private final ExactRank rank;
  private final BigFloat[] optimum;
  private final int[] free;
  private final BigCholesky information;

  ExactInformation(ExactObjective pinned, ExactRank rank, ExactObjective.Expansion end) {
    this.rank = rank;
    design = pinned.design();
    optimum = end.x();
    free = pinned.regulariser().freeCoordinates();
    information = BigCholesky.of(BigCholesky.select(end.hessian(), free));
  }

  Covariance covariance() {
    double[][] whitened = new double[design.dimension()][];
    for (int i = 0; i < whitened.length; i++) {
      double factor =
          rank.involves(i % design.width())
              ? Double.NaN
              : 1 / (design.outputs() * Math.sqrt(design.data.weight()));
      whitened[i] = Vec.times(factor, information.whiten(functional(i)));
    }
    double[][] matrix = Vec.dotProducts(whitened);
    return new Covariance(design, matrix, () -> sandwich(matrix));
  }

  /** The class count times a coefficient less what it is told against, which is exact. */
  private BigFloat[] functional(int i) {
    int sets = design.outputs();
    int reference = design.referenceOutput();
    double[] functional = new double[design.dimension()];
    for (int k = 0; k < sets && design.spec.multinomial(); k++) {
      functional[k * design.width() + i % design.width()] =
          reference < 0 ? -1 : k == reference ? -sets : 0;
    }
    functional[i] += sets;
    return BigFloat.of(Vec.select(functional, free));
  }

  /** Its scores are each row's influence on each coefficient, in the model's standard errors. */
  private Sandwich sandwich(double[][] covariance) {
    List<BigFloat[]> directions = new ArrayList<>();
    double[][] bread = new double[covariance.length][covariance.length];
    for (int i = 0; i < covariance.length; i++) {
      BigFloat[] direction = BigFloat.zeros(covariance.length);
      double error = Math.sqrt(covariance[i][i]);
      if (error > 0 && Double.isFinite(error)) {
        BigFloat[] solved = information.solve(functional(i));
        for (int a = 0; a < free.length; a++) {
          direction[free[a]] = solved[a].times(1 / error);
        }
        bread[i][i] = error / design.outputs();
      }
      directions.add(direction);
    }
    ExactScores scores = new ExactScores(design.exactRows(), optimum, directions);
    return new Sandwich(new MeatPass(scores, null, design.view.kernel()), bread);
  }
}
