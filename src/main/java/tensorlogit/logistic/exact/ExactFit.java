package tensorlogit.logistic.exact;

import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import tensorlogit.kernel.exact.ExactLossPass;
import tensorlogit.kernel.exact.SizePass;
import tensorlogit.linalg.BigFloat;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.inference.Covariance;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;
import tensorlogit.logistic.problem.ModelUnits;
import tensorlogit.logistic.proof.Collinearity;
import tensorlogit.logistic.proof.Separation;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.optimize.Status;

/**
 * A fit of data that defeats doubles: far cells, nearly dependent columns, or whatever else left
 * the ordinary fit without a proof. It finds the rank, the optimum and any separation anew, and
 * then the doubles that lose least against that optimum.
 */
public final class ExactFit {
  /** A factorisation of this size takes seconds, and a fit needs some tens of them. */
  public static final int MOST_COEFFICIENTS = 500;

  /** Each row's loss has a relative error of its lead in ulps, and a visible lead is below 700. */
  private static final double LOSS_ROUNDING = 2e-13;

  /**
   * What it found. The loss, the objective and the bound are those of the rounded coefficients.
   *
   * @param coefficients laid out as in {@link ModelSpec}
   * @param direction a separating one, in the features' own units; zero if there is none
   * @param decided whether separation was found or ruled out
   */
  public record Result(
      Status status,
      double[][] coefficients,
      double loss,
      double objective,
      OptionalDouble bound,
      double[] direction,
      long separatedRows,
      boolean complete,
      boolean decided,
      Collinearity collinearity,
      Supplier<Covariance> covariance) {}

  /** Keeps the fit's trace, and its limit on iterations. */
  public interface Progress {
    void iterated(double objective, double decrement);

    boolean allowsAnother();
  }

  private final Design design;
  private final ExactRank rank;
  private final ExactObjective whole;
  private final Equivalents equivalents;

  /** The same with the redundant coordinates held, where they are free to be. */
  private final ExactObjective f;

  /** {@code typical} is from {@link SizePass}. */
  public ExactFit(LogisticObjective objective, double[] typical) {
    design = objective.design();
    rank = ExactRank.of(objective, typical);
    whole = ExactObjective.of(objective, rank.span() + 256);
    equivalents = new Equivalents(design, rank, whole.bits());
    f =
        design.spec.isMaximumLikelihood()
            ? whole.with(rank.pin(design), whole.stiffness(), whole.bits())
            : whole;
  }

  /** Whether it takes some tens of milliseconds at most, and so is worth a mere tighter bound. */
  public static boolean isCheap(Design design) {
    return design.dimension() <= 64 && design.data.rows() * Math.pow(design.dimension(), 2) <= 4e6;
  }

  /** The mean loss of a model's coefficients, from exact margins. It serves any width. */
  public static double loss(LogisticObjective objective, double[][] coefficients) {
    BigFloat[] x = BigFloat.of(new ModelUnits(objective.design()).modelled(coefficients));
    return objective
        .run(new ExactLossPass(objective.design().exactRows(), List.<BigFloat[]>of(x)))
        .values()[0]
        .toDouble();
  }

  /**
   * Fits from the best of the given models.
   *
   * @param allowed the relative gap within which the rounded coefficients have converged
   */
  public Result run(List<double[][]> starts, double allowed, Progress progress) {
    ExactNewton.End end =
        ExactNewton.minimise(
            f,
            best(starts),
            (value, decrement, moved) -> {
              if (moved) {
                progress.iterated(value, decrement);
              }
              return progress.allowsAnother();
            });
    RecessionSearch.Verdict verdict =
        end.status() == Status.CONVERGED && Separation.isPossible(design)
            ? RecessionSearch.of(f, end.at(), rank.span())
            : new RecessionSearch.Verdict(
                BigFloat.zeros(design.dimension()), 0, false, !Separation.isPossible(design));
    double ruledOut =
        verdict.rows() > 0 ? design.view.classes() * Math.exp(-RoundedModel.FINAL_LEAD) : 0;
    double infimum = end.at().value() - end.gap();
    double[][] coefficients =
        new RoundedModel(whole, f, equivalents, end.at())
            .coefficients(verdict, end.at().value() * (1 + allowed / 10) + ruledOut);
    BigFloat[] x = BigFloat.of(new ModelUnits(design).modelled(coefficients));
    double objective = whole.values(List.<BigFloat[]>of(x))[0];
    double gap = Math.max(0, objective - infimum);
    boolean reached = gap <= allowed * objective + ruledOut && verdict.decided();
    Status status = verdict.rows() > 0 ? Status.SEPARATED : Status.CONVERGED;
    return new Result(
        reached ? status : end.status().stoppedShort() ? end.status() : Status.STALLED,
        coefficients,
        objective - whole.penalty(x),
        objective,
        Double.isFinite(gap)
            ? OptionalDouble.of(gap + LOSS_ROUNDING * objective + 1e-270)
            : OptionalDouble.empty(),
        BigFloat.toDoubles(equivalents.reported(verdict.direction(), true)),
        verdict.rows(),
        verdict.complete(),
        verdict.decided(),
        rank.collinearity(design),
        () -> new ExactInformation(f, rank, end.at()).covariance());
  }

  private BigFloat[] best(List<double[][]> starts) {
    List<BigFloat[]> points =
        starts.stream()
            .map(new ModelUnits(design)::modelled)
            .filter(x -> Double.isFinite(Vec.maxAbs(x)))
            .map(x -> f.moved(equivalents.pinned(BigFloat.of(x)), BigFloat.ZERO, BigFloat.of(x)))
            .toList();
    double[] values = f.values(points);
    return points.get(
        IntStream.range(0, values.length)
            .boxed()
            .min(Comparator.comparingDouble(t -> values[t]))
            .orElseThrow());
  }
}
