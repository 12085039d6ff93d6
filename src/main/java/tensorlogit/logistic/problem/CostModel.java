package tensorlogit.logistic.problem;

import java.util.Arrays;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.pass.DataSummary;

/**
 * Predicts costs from the data's shape alone, so that every choice repeats. The constants are
 * nanoseconds of one core, measured with the Vector API kernel; only their ratios matter.
 */
public record CostModel(Design design) {
  public static final double JOB = 8e6;
  private static final double LINK_PER_ROW = 10;
  private static final double PANEL_CELL = 0.4;
  private static final double SPARSE_ENTRY = 1.5;
  private static final double PANEL_PRODUCT = 0.055;
  private static final double SPARSE_PRODUCT = 0.7;

  /** The driver works alone while the executors wait, so its time counts double. */
  public static final double FACTORISATION = 0.08;

  private static final double HESSIAN_ENTRY = 20;

  /** Five Hessians of this cost match the few hundred passes that L-BFGS may need. */
  private static final double DEAREST_HESSIAN = 100;

  /** A sample has this many rows of the rarest class for each feature, and this many in all. */
  private static final double ROWS_PER_FEATURE = 12;

  private static final double FEWEST_ROWS = 16_384;

  /** A fit to a sample repays its passes only if they are this much cheaper than full ones. */
  private static final int WARM_STRIDE = 8;

  /** The size of a sample that is drawn to the driver. */
  private static final double DRAWN_PER_COEFFICIENT = 150;

  private static final double FEWEST_PER_COEFFICIENT = 25;
  private static final double FEWEST_DRAWN = 2000;
  private static final long DRAWN_BYTES = 8 << 20;

  private double lightPass() {
    return JOB + sweep();
  }

  /** The work of a light pass. */
  public double sweep() {
    DataSummary.Work work = design.data.work();
    double perOutput =
        LINK_PER_ROW * design.data.rows()
            + PANEL_CELL * work.panelCells()
            + SPARSE_ENTRY * work.sparseEntries();
    return PANEL_CELL * work.panelCells() + design.outputs() * perOutput;
  }

  private double hessianSums() {
    DataSummary.Work work = design.data.work();
    double classes = design.view.classes();
    double onePair =
        PANEL_PRODUCT * work.panelProducts()
            + SPARSE_PRODUCT * work.sparseProducts()
            + PANEL_CELL * work.panelCells();
    return classes * (classes - 1) / 2 * onePair;
  }

  private double hessianOnDriver() {
    double size = coefficients();
    return size * size * (FACTORISATION * size + HESSIAN_ENTRY);
  }

  /** The size of the Hessian as the executors sum it: constant features included. */
  public long coefficients() {
    return (design.data.features() + 1L) * design.outputs();
  }

  /** What a Hessian adds to a pass, in light passes; 0 if too little to be worth saving. */
  public double hessianCost() {
    double cost = (hessianSums() + hessianOnDriver()) / lightPass();
    return cost < 0.05 ? 0 : cost;
  }

  /** The share of that cost left when only every {@code stride}th chunk is summed. */
  double share(int stride) {
    return (hessianSums() / stride + hessianOnDriver()) / (hessianSums() + hessianOnDriver());
  }

  /** Every how many chunks make a sample that can stand for the data; 1 if none can. */
  public int sampleStride() {
    double rarest = Arrays.stream(design.classWeights()).min().orElse(0) / design.data.weight();
    // Up to the cost of a job itself, more rows come almost free.
    double free = design.data.rows() * Math.min(0.125, JOB / (lightPass() - JOB + hessianSums()));
    double rows = Math.max(Math.max(FEWEST_ROWS, free), ROWS_PER_FEATURE * design.width() / rarest);
    return (int) Math.max(1, Math.min(1 << 20, design.data.rows() / rows));
  }

  /**
   * The same for a sample that is fitted alone. Neighbouring rows are often alike, so it has a
   * chunk at least for each coefficient; with fewer, its optimum was a worse start than none.
   */
  public int warmStride() {
    long chunks = design.data.rows() / Block.CHUNK_ROWS;
    int stride = (int) Math.min(sampleStride(), chunks / Math.max(1, design.dimension()));
    return stride >= WARM_STRIDE && warmStartPays() ? stride : 1;
  }

  /**
   * How many rows to draw and fit on the driver; 0 if too few would fit there, or it would not pay.
   *
   * @param budget the bytes that the driver may receive
   */
  public double drawnRows(long budget) {
    double all = design.data.rows();
    double wanted = Math.max(FEWEST_ROWS, DRAWN_PER_COEFFICIENT * design.dimension());
    double fitting = Math.min(DRAWN_BYTES, budget / 8) / (design.data.bytes() / all + Double.BYTES);
    double rows = Math.min(all / WARM_STRIDE, Math.min(wanted, fitting));
    double needed = Math.max(FEWEST_DRAWN, FEWEST_PER_COEFFICIENT * design.dimension());
    return rows >= needed && warmStartPays() ? rows : 0;
  }

  /** It saves some Hessians over all rows, but factorises about twice as many. */
  private boolean warmStartPays() {
    return design.dimension() > 0 && hessianOnDriver() < 2 * lightPass() + hessianSums() / 2;
  }

  static boolean isNarrow(long coefficients) {
    return coefficients <= Limits.HESSIAN;
  }

  public boolean hessianFits() {
    return isNarrow(coefficients());
  }

  /** Without a penalty only a Hessian can show that an optimum exists, so it is always worth it. */
  public boolean hessianPays() {
    return hessianFits()
        && (!design.spec.penalisesAll()
            || hessianCost() * share(sampleStride()) <= DEAREST_HESSIAN);
  }
}
