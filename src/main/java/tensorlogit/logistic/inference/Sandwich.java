package tensorlogit.logistic.inference;

import java.util.Arrays;
import tensorlogit.kernel.sandwich.MeatPass;
import tensorlogit.kernel.sandwich.RowScores;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * The robust covariance, still to be summed: with M the Gram matrix of the units' scores, entry (i,
 * j) is uᵢ'M uⱼ.
 *
 * @param bread uᵢ for each coordinate: the inverse of the information, applied to its coefficient
 */
public record Sandwich(MeatPass pass, double[][] bread) {

  /** At x, from each coefficient's direction in the objective's own coordinates. */
  static Sandwich of(LogisticObjective objective, double[] x, double[][] directions) {
    Design design = objective.design();
    double[] centre = Design.sparse(design.data, design.spec, design.view.kernel()).view.centre();
    // Scores are centred less than the coordinates are, and each intercept makes up for it.
    for (double[] u : directions) {
      for (int i = 0; i < u.length; i++) {
        int a = i % design.width();
        int j = design.columns[a];
        if (design.spec.fitIntercept() && !design.isIntercept(i)) {
          u[i - a + design.width() - 1] -=
              u[i] * (design.view.centre()[j] - centre[j]) / design.scales[a];
        }
      }
    }
    RowScores scores =
        new RowScores(
            objective.view(),
            design.forKernels(x),
            design.columns,
            centre,
            design.scales,
            design.data.weight());
    return new Sandwich(new MeatPass(scores, null, design.view.kernel()), directions);
  }

  double[][] around(MeatPass.Meat meat, double factor) {
    double[][] middle = meat.matrix(pass.source().size());
    return Arrays.stream(bread)
        .map(u -> Vec.times(factor, Vec.times(bread, Vec.times(middle, u))))
        .toArray(double[][]::new);
  }
}
