package tensorlogit.logistic.start;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.pass.DrawnRows;
import tensorlogit.kernel.pass.SamplePass;
import tensorlogit.kernel.sweep.DriverRows;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.CountingRunner;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.MeanLoss;

/**
 * The objective over a sample of the rows.
 *
 * @param rows how many the sample has
 * @param rowsPerFeature how many of each rare feature were drawn on purpose, if there are as many
 */
record SampleObjective(LogisticObjective objective, double rows, double rowsPerFeature) {
  /** The share of a drawn sample that is spread evenly over the classes, and over the features. */
  private static final double EVEN_SHARE = 2.0 / 3;

  /**
   * Caps how far a rare class raises the draw of a feature, and how much longer than average the
   * drawn rows are. So at worst a sample stores about 12 times as many values as planned.
   */
  private static final double EXCESS = 4;

  /** Summed side by side. Each pays for a whole Hessian, so more would seldom help. */
  private static final int SLICES = 2;

  /** Drawn to the driver if it is small, and else left in place. Empty if neither would pay. */
  static Optional<SampleObjective> of(LogisticObjective whole) {
    CostModel costs = new CostModel(whole.design());
    double rows = costs.drawnRows(whole.loss().runner.budget().result());
    if (rows > 0) {
      return Optional.of(drawn(whole, rows));
    }
    int stride = costs.warmStride();
    rows = (double) whole.design().data.rows() / stride;
    return stride == 1
        ? Optional.empty()
        : Optional.of(new SampleObjective(whole.in(whole.view().sampled(stride)), rows, 0));
  }

  private static SampleObjective drawn(LogisticObjective whole, double rows) {
    double perFeature = EVEN_SHARE * rows / (whole.design().data.features() + 1);
    DrawnRows sample = whole.run(plan(whole.design(), rows, perFeature));
    // A kernel that was asked for by name need only exist on the executors.
    Kernel kernel = whole.view().kernel().find().isPresent() ? whole.view().kernel() : Kernel.AUTO;
    // Passes on the driver read no partition, and do not count as the fit's.
    CountingRunner local =
        new CountingRunner(
            DriverRows.dealt(sample.joined(kernel), SLICES, whole.loss().runner.budget()));
    return new SampleObjective(
        LogisticObjective.of(new MeanLoss(whole.design(), whole.view().using(kernel), local)),
        sample.rows(),
        perFeature);
  }

  /** Rare classes and rare features make a fit slow, so their rows get the best chance. */
  private static SamplePass plan(Design design, double rows, double perFeature) {
    DataSummary data = design.data;
    long classes = IntStream.range(0, data.labels()).filter(k -> data.classWeight(k) > 0).count();
    double[] byLabel = new double[data.labels()];
    Arrays.setAll(
        byLabel, k -> 1 - EVEN_SHARE + EVEN_SHARE * data.weight() / classes / data.classWeight(k));
    double[] byFeature = new double[data.features()];
    for (int j : design.columns) {
      if (j < byFeature.length) {
        double size = Math.hypot(data.mean(j), data.deviation(j));
        byFeature[j] = perFeature / size / size;
      }
    }
    // Every row has the intercept and the panel's features, and so gets their part.
    double common = 1 + data.work().panelCells() / data.rows();
    return new SamplePass(
        data.weight(),
        Vec.times((1 - EVEN_SHARE) * rows + common * perFeature, byLabel),
        Arrays.stream(byLabel).map(factor -> Math.min(factor, EXCESS)).toArray(),
        byFeature,
        EXCESS * (common + data.work().sparseEntries() / data.rows()),
        design.view.kernel());
  }
}
