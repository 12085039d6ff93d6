package tensorlogit.logistic.wide;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.kernel.wide.GatheredRows;
import tensorlogit.kernel.wide.SparseGram;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Penalty;
import tensorlogit.optimize.inexact.LocalModel;
import tensorlogit.optimize.inexact.WideFunction;

/**
 * The objective for iterative solves. What each model is worth building is judged by the products
 * that the one before it served.
 */
public final class WideObjective implements WideFunction {
  /** A head block is renewed once it has served this many products, which is twice its cost. */
  private static final int HEAD_SERVES = 15;

  private final LogisticObjective objective;
  private final WideCosts costs;
  private final boolean gathered;
  private final Finish finish;

  /** Whether the answer's coefficients add up to 0 over the classes. */
  private final boolean shiftFree;

  private boolean indicators;
  private Forest forest = Forest.NONE;
  private int[] headPlaces = new int[0];
  private @Nullable WorkingColumns working;
  private @Nullable WideModel latest;
  private int products;

  /** The most products that one model has served. */
  private int longestSolves;

  private int sinceHead = HEAD_SERVES;

  /** The entries of the latest sparse Hessian for each of its columns, or 0 if there was none. */
  private double entriesPerColumn;

  /**
   * For one run of a method.
   *
   * @param gathered whether the rows are on the driver
   */
  public WideObjective(
      LogisticObjective objective, WideCosts costs, boolean gathered, Finish finish) {
    this.objective = objective;
    this.costs = costs;
    this.gathered = gathered;
    this.finish = finish;
    boolean smooth = objective.penalty().isZero();
    shiftFree = smooth && !objective.view().binomial() && objective.design().spec.isPenalised();
  }

  @Override
  public LocalModel modelAt(double[] x, int[] coordinates, double caution) {
    if (working == null) {
      indicators = costs.hasIndicators();
      forest = indicators && costs.nests() ? ForestFinder.find(objective) : forest;
      headPlaces = penalty().isZero() && forest.size() == 0 ? costs.head(gathered) : headPlaces;
    }
    if (working == null || !Arrays.equals(working.coordinates, coordinates)) {
      working = new WorkingColumns(objective, coordinates, forest, indicators);
    }
    HeadBlock head = latest == null ? null : latest.head();
    int served = latest == null ? 0 : latest.products();
    latest = null; // Frees its memory for the next.
    products += served;
    sinceHead += served;
    int[] renewed = sinceHead >= HEAD_SERVES ? headPlaces : new int[0];
    sinceHead = renewed.length > 0 ? 0 : sinceHead;
    WideModel model =
        new WideModel(
            working,
            Vec.select(x, coordinates),
            Vec.select(objective.regulariser().ridge(), coordinates),
            caution,
            shiftFree,
            renewed,
            head);
    WideCosts.HessianPlan plan =
        costs.sparseHessian(
            working.kept,
            working.forest.shortening(),
            indicators && objective.view().binomial(),
            entriesPerColumn,
            gathered);
    longestSolves = Math.max(longestSolves, served);
    Optional<PassRunner> near =
        !penalty().isZero() && forest.size() == 0 && Double.isInfinite(plan.repaidAfter())
            ? onTheDriver(working)
            : Optional.empty();
    if (near.isPresent()) {
      model.holdColumns(near.get());
    } else {
      // Solves grow longer as they grow finer.
      model.sumHessianAfter(
          2 * served >= plan.repaidAfter() ? 0 : plan.repaidAfter(), plan.limit(), this::learn);
    }
    latest = model;
    return model;
  }

  /** The working set's rows, if they may be held by columns, and are near or worth fetching. */
  private Optional<PassRunner> onTheDriver(WorkingColumns columns) {
    if (!costs.holdsCopies()) {
      return Optional.empty();
    }
    if (gathered) {
      return Optional.of(columns.rows);
    }
    return costs.fetchesColumns(columns.kept, longestSolves)
        ? GatheredRows.of(columns.rows, objective.design().data.bytes(), costs.slices())
        : Optional.empty();
  }

  private void learn(SparseGram hessian) {
    entriesPerColumn =
        hessian.usable()
            ? (double) hessian.columns().length / hessian.size()
            : Double.POSITIVE_INFINITY;
  }

  /** The products by a Hessian so far, from the rows or from its entries. */
  public int products() {
    return products + (latest == null ? 0 : latest.products());
  }

  /** Centres x over the classes, in place, if the answer is centred. No step would. */
  public void removeShifts(double[] x) {
    if (shiftFree) {
      WideModel.removeShifts(x, objective.design().width());
    }
  }

  /** With the gradient, which a method that starts at x asks for next. */
  public double lossAt(double[] x) {
    objective.loss().gradientAt(x);
    return objective.loss().at(x);
  }

  @Override
  public double shortfall(double[] x) {
    return finish.shortfall(x);
  }

  @Override
  public int dimension() {
    return objective.dimension();
  }

  @Override
  public Penalty penalty() {
    return objective.penalty();
  }

  @Override
  public Evaluation evaluate(double[] x, int order) {
    return objective.evaluate(x, Math.min(1, order));
  }

  @Override
  public Probe probe(double[] x, double[] h, double[] lengths, boolean third) {
    return objective.probe(x, h, lengths, third);
  }

  @Override
  public int passes() {
    return objective.passes();
  }

  @Override
  public int hessianPasses() {
    return objective.hessianPasses();
  }
}
