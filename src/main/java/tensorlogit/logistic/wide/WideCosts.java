package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.wide.SparseHessianPass;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.CostModel;
import tensorlogit.logistic.problem.Design;

/**
 * Chooses where and how a wide fit takes its curvature, from the data's shape and the memory alone,
 * in the nanoseconds of {@link CostModel}.
 */
public record WideCosts(Design design, Budget budget) {
  /** To serialise a byte, send it and read it back. */
  private static final double BYTE = 3;

  /** The passes that gathering the rows may be expected to spare their jobs. */
  private static final double PASSES = 60;

  /** The driver's few threads may take this many times what a job costs besides its work. */
  private static final double SLOWEST_LOCAL = 6;

  /** The vectors over all coefficients that the driver and a task hold at once, at least. */
  private static final int DRIVER_VECTORS = 20;

  private static final int TASK_VECTORS = 6;

  private static final int MOST_SLICES = 8;

  /** The bytes for each entry of a dense Hessian's triangles in a task, and of its matrix. */
  private static final int TASK_BYTES_PER_ENTRY = 48;

  private static final int DRIVER_BYTES_PER_ENTRY = 32;

  /**
   * To add one product of two values to a sparse Hessian, and to multiply by one of its entries.
   */
  private static final double SPARSE_PRODUCT = 15;

  private static final double SPARSE_ENTRY = 1.2;

  /** The share of a product's work that rows of ones spare. */
  private static final double UNIT_SAVING = 0.4;

  /** A head block's sums, and its factor, may each cost so many products by the Hessian. */
  private static final double HEAD_PRODUCTS = 8;

  /** What an iteration of L-BFGS spends on each coefficient. */
  private static final double LBFGS_ENTRY = 100;

  /** On long rows L-BFGS needs fewer passes from a ridge of this share of the loss's curvature. */
  private static final double STRONG_ON_TEXT = 0.05;

  private static final int LARGEST_HEAD = 1500;

  /** Shorter rows, as of identifiers, share too much of themselves for a {@link DualStart}. */
  private static final double LONG_ROW = 32;

  /** Why a dense Hessian does not fit in memory, with the remedy. Empty if it does. */
  public Optional<String> denseShortage() {
    long size = design.data.features() + 1L;
    long task = TASK_BYTES_PER_ENTRY * SparseHessianPass.pairs(design.view) * size * size / 2;
    long driver = (long) DRIVER_BYTES_PER_ENTRY * design.dimension() * design.dimension();
    boolean onDriver = driver > budget.driver();
    return onDriver || task > budget.task()
        ? Optional.of(shortage("A dense Hessian of the", onDriver ? driver : task, onDriver))
        : Optional.empty();
  }

  /** Refuses a fit that would run out of memory. */
  public void requireMemory() {
    long vector = design.view.vectorBytes();
    boolean onDriver = DRIVER_VECTORS * vector > budget.driver();
    if (onDriver || TASK_VECTORS * vector > budget.task()) {
      long needed = (onDriver ? DRIVER_VECTORS : TASK_VECTORS) * vector;
      throw new IllegalArgumentException(shortage("A fit of the", needed, onDriver));
    }
  }

  private String shortage(String subject, long needed, boolean onDriver) {
    return "%s %s coefficients in use needs %s MB %s, where %s MB are free: raise %s."
        .formatted(
            subject,
            design.dimension(),
            needed >> 20,
            onDriver ? "on the driver" : "in each task",
            (onDriver ? budget.driver() : budget.task()) >> 20,
            onDriver
                ? "spark.driver.memory"
                : "spark.executor.memory (in local mode, spark.driver.memory)");
  }

  /** About the loss's curvature along a coordinate, at the null model. */
  private double curvature() {
    return Arrays.stream(design.classWeights())
        .map(w -> w / design.data.weight() * (1 - w / design.data.weight()))
        .average()
        .orElse(0);
  }

  /**
   * Whether the ridge alone comes near the loss's curvature along every coordinate. L-BFGS then
   * needs a few dozen passes, and fewer than a tensor step's solves. It pays for that with work on
   * long vectors, which must be small beside a pass.
   */
  public boolean suitsLbfgs(boolean gathered) {
    double[] ridge = design.regulariser.ridge();
    boolean shortVectors = LBFGS_ENTRY * design.dimension() <= work() / 2;
    double least = curvature() * (shortVectors && hasLongRows() ? STRONG_ON_TEXT : 1);
    return (shortVectors || !gathered)
        && design.regulariser.penalty().isZero()
        && IntStream.range(0, design.width())
            .allMatch(a -> design.isIntercept(a) || ridge[a] >= least);
  }

  /**
   * One output's coordinates for a {@link HeadBlock}, ascending: those with the weakest ridge, and
   * among equals the commonest. None if the ridge is about as weak beyond them, as it is under
   * standardization.
   */
  int[] head(boolean gathered) {
    double[] ridge = design.regulariser.ridge();
    int features = design.width() - (design.spec.fitIntercept() ? 1 : 0);
    double[] frequencies = new double[features];
    Arrays.setAll(frequencies, a -> frequency(design.data, design.columns[a]));
    double[] rank =
        design.spec.isPenalised() ? Arrays.copyOf(ridge, features) : Vec.times(-1, frequencies);
    double[] sorted = rank.clone();
    Arrays.sort(sorted);
    double affordable = HEAD_PRODUCTS * product(1, gathered);
    double largest = Math.min(LARGEST_HEAD, Math.cbrt(affordable / CostModel.FACTORISATION));
    // Each output solves with the factor at every product.
    largest = Math.min(largest, Math.sqrt(product(1, gathered) / 4 / design.outputs()));
    largest = Math.min(largest, Math.sqrt(Math.min(budget.result(), budget.task()) / 32.0));
    for (int size = (int) Math.min(features - 1, largest); size > 0; size = size * 3 / 4) {
      double cut = sorted[size];
      if (design.spec.isPenalised() && cut < 10 * sorted[0]) {
        break;
      }
      int[] head = IntStream.range(0, features).filter(a -> rank[a] < cut).toArray();
      double perRow = Arrays.stream(head).mapToDouble(a -> frequencies[a]).sum();
      if (design.data.rows() * perRow * perRow / 2 <= affordable) {
        return head;
      }
    }
    return new int[0];
  }

  /**
   * When to sum a sparse Hessian.
   *
   * @param repaidAfter the products that it takes to repay its cost; infinite if it never does
   * @param limit the most entries that it may have
   */
  record HessianPlan(double repaidAfter, int limit) {}

  /**
   * For the rows with only these columns.
   *
   * @param shortening the share of their entries that nesting leaves
   * @param units whether products would be those of indicators
   * @param entriesPerColumn of an earlier sparse Hessian, or 0
   */
  HessianPlan sparseHessian(
      int[] columns, double shortening, boolean units, double entriesPerColumn, boolean gathered) {
    DataSummary data = design.data;
    double share = shortening * shareOf(columns);
    double products = (data.work().sparseProducts() + data.work().panelProducts()) * share * share;
    double length = share * entries() / data.rows();
    // A rare feature meets the others of a few rows.
    double entries =
        (columns.length + 1.0) * (entriesPerColumn > 0 ? entriesPerColumn : 3 * length + 2);
    double pairs = (double) SparseHessianPass.pairs(design.view);
    double bytes = 4 + 8 * pairs;
    double room = Math.min(budget.task(), budget.driver() / 2) / 8.0;
    room = gathered ? room : Math.min(room, budget.result() / 2.0);
    double product = product(share, gathered) - (units ? UNIT_SAVING * product(share, true) : 0);
    double limit = Math.min(room / bytes, product / (SPARSE_ENTRY * pairs));
    double cost =
        product
            + pairs * SPARSE_PRODUCT * (products + 4 * length * data.rows()) / 2
            + entries * bytes * (gathered ? 2 : 3) * BYTE;
    return new HessianPlan(
        entries < limit && pairs > 0
            ? cost / (product - SPARSE_ENTRY * pairs * entries)
            : Double.POSITIVE_INFINITY,
        (int) limit);
  }

  /** About the share of all entries that lie in these columns. */
  private double shareOf(int[] columns) {
    DataSummary data = design.data;
    double all = IntStream.range(0, data.features()).mapToDouble(j -> frequency(data, j)).sum();
    double kept = Arrays.stream(columns).mapToDouble(j -> frequency(data, j)).sum();
    return all > 0 ? Math.min(1, kept / all) : 1;
  }

  private double work() {
    return new CostModel(design).sweep();
  }

  /** What a pass costs besides its work, if it is a job: a vector goes out, and one comes back. */
  private double job() {
    return CostModel.JOB + 2 * BYTE * design.view.vectorBytes();
  }

  /** Whether the rows should be brought to the driver. */
  public boolean gathers() {
    return design.view.kernel().find().isPresent()
        && gatheredBytes() <= budget.driver()
        && BYTE * design.data.bytes() <= PASSES * job()
        && work() <= SLOWEST_LOCAL * job();
  }

  /** A working set copies the rows, and their probabilities are kept too. */
  private double gatheredBytes() {
    long vectors = (DRIVER_VECTORS + TASK_VECTORS * slices()) * design.view.vectorBytes();
    return 2.0 * design.data.bytes() + 8.0 * design.view.classes() * design.data.rows() + vectors;
  }

  private double entries() {
    return design.data.work().sparseEntries() + design.data.work().panelCells();
  }

  /** Whether most entries are 1. An indicator's mean is also its mean square. */
  boolean hasIndicators() {
    DataSummary data = design.data;
    double ones =
        IntStream.range(0, data.features())
            .filter(j -> data.least(j) == 0)
            .filter(j -> Math.abs(frequency(data, j) - data.mean(j)) <= 0.05 * data.mean(j))
            .mapToDouble(data::mean)
            .sum();
    return ones * data.rows() >= 0.7 * entries();
  }

  /** Whether shorter rows would repay the search for a {@link Forest}. */
  boolean nests() {
    return entries() >= 2.0 * ForestFinder.SAMPLE_ENTRIES && entries() >= 4.0 * design.data.rows();
  }

  /** Whether the driver has room beside gathered rows for copies by row and by column. */
  boolean holdsCopies() {
    double copies = 24 * entries() + 40.0 * (design.view.classes() + 1) * design.data.rows();
    return gatheredBytes() + copies <= budget.driver();
  }

  /** Whether fetching these columns for one iteration costs less than so many products' jobs. */
  boolean fetchesColumns(int[] columns, int products) {
    return design.view.kernel().find().isPresent()
        && CostModel.JOB + BYTE * design.data.bytes() * shareOf(columns)
            <= products * CostModel.JOB;
  }

  /** Whether gathered rows are long, and few beside the coefficients: as a dual start needs. */
  public boolean ascends() {
    return design.data.rows() <= design.dimension() && hasLongRows() && holdsCopies();
  }

  private boolean hasLongRows() {
    return entries() >= LONG_ROW * design.data.rows();
  }

  /** Each slice of gathered rows has vectors of its own, which its rows must outweigh. */
  public int slices() {
    double overhead = 2e5 + 2.0 * design.view.vectorBytes();
    int many = Integer.highestOneBit((int) Math.min(MOST_SLICES, work() / overhead / 8));
    return work() < overhead ? 1 : Math.max(2, many);
  }

  /** A product by the Hessian from this share of the rows' entries, on two threads. */
  private double product(double share, boolean gathered) {
    return work() * (0.2 + 0.8 * share) / 2 + (gathered ? 0 : job());
  }

  /** The share of rows in which a feature is not zero: exact for indicators, and else less. */
  private static double frequency(DataSummary data, int column) {
    double square = data.mean(column) * data.mean(column);
    return square == 0 ? 0 : square / (square + data.deviation(column) * data.deviation(column));
  }
}
