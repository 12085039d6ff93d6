package tensorlogit.logistic.inference;

import java.util.List;
import java.util.function.Function;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.sweep.RewrittenRows;
import tensorlogit.kernel.sweep.RowView;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.logistic.problem.PreparedData;

/** The model without features. With offsets it has no closed form, and is fitted. */
public final class NullModel {
  /** The relative gap at which it ends. */
  private static final double GOAL = 1e-14;

  private NullModel() {}

  /** Its mean loss on rows that have offsets. Every pass reads only their labels and weights. */
  public static double loss(PreparedData data, boolean intercept, Kernel kernel) {
    PassRunner bare =
        new RewrittenRows(data.rows(), new Renumbering(data.summary().features(), new int[0]));
    RowView view = new RowView(new double[0], new int[] {0, 1}, 2, true, kernel, List.of(), 1);
    Function<Double, Sums> at =
        b ->
            bare.run(
                new DerivativePass(
                    view, new double[][] {{b}}, true, DerivativePass.Curvature.PAIRS, 1));
    DataSummary rows = data.summary();
    if (!intercept) {
      return at.apply(0.0).scalars()[DerivativePass.LOSS] / rows.weight();
    }
    double logOdds = Math.log(rows.classWeight(1)) - Math.log(rows.classWeight(0));
    if (Double.isInfinite(logOdds)) {
      return 0;
    }
    // At one end no row's probability is above the mean label, and at the other none is below it.
    double low = logOdds - rows.totals().greatestOffset();
    double high = logOdds - rows.totals().leastOffset();
    double b = logOdds - rows.totals().offsets() / rows.weight();
    for (double before = Double.POSITIVE_INFINITY; ; ) {
      Sums sums = at.apply(b);
      double loss = sums.scalars()[DerivativePass.LOSS];
      double slope = sums.vectors()[0][0];
      double step = -slope / sums.triangles()[0][0];
      low = slope < 0 ? b : low;
      high = slope < 0 ? high : b;
      // Within a unit of log-odds the curvature changes little, so the step's promise is the gap.
      double gap = Math.abs(slope) * (Math.abs(step) < 0.5 ? Math.abs(step) : high - low);
      boolean newton = b + step > low && b + step < high && Math.abs(step) < before / 2;
      double next = newton ? b + step : (low + high) / 2;
      if (gap <= GOAL * loss || !(next > low && next < high)) {
        return loss / rows.weight();
      }
      before = Math.abs(next - b);
      b = next;
    }
  }
}
