package tensorlogit.optimize.inexact;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.Iterate;
import tensorlogit.optimize.Method;
import tensorlogit.optimize.Penalty;
import tensorlogit.optimize.SmoothFunction;
import tensorlogit.optimize.newton.Position;

/**
 * The tensor step for a {@link WideFunction}, where every digit of a solve costs products by H.
 *
 * <ol>
 *   <li>The working set is the coordinates in no corner of the penalty, and those that press
 *       hardest to leave one. Every gradient is over all coordinates, and so checks the rest.
 *   <li>h solves (H + μD) h = -g roughly. D is the diagonal of H, and μ the regulariser. Far from
 *       the optimum H is taken with some caution, which fades with the decrement.
 *   <li>At order 3, g gains D³f[h, h]/2, and the same solve goes on. The size ν of that term
 *       against g's says how far the Taylor series can be trusted: the solve stops at about ν².
 *   <li>Where ν is large, or the step fails, one probe picks its length. μ grows if that is short.
 * </ol>
 */
public final class InexactTensor implements Method {

  private static final double[] LENGTHS = {0.3, 0.65, 1, 1.4, 2};

  /** No solve leaves more than this share of its residual. */
  private static final double LOOSEST = 0.2;

  /** Nor does any aim below this share, which rounding and the series' remainder would undo. */
  private static final double TIGHTEST = 1e-4;

  /** The most caution, which fades with the decrement. From 0.1 to 0.25 did equally well. */
  private static final double CAUTION = 0.15;

  /** μ after the first short step. */
  private static final double LEAST_REGULARISER = 0.003;

  /**
   * Under a penalty μ starts at this, since an L1 term slopes where H is singular. It fades with ν
   * and the slope.
   */
  private static final double CORNER_REGULARISER = 0.01;

  /** Above this ν a step's length is probed. */
  private static final double WILD = 0.3;

  /** A working set may always gain this many coordinates, and else may double. */
  private static final int FEWEST_ENTERING = 1000;

  /** Or one in so many of all, since an iteration's gradient costs something for each of those. */
  private static final int ENTERING_PART = 100;

  /** So many iterations that lower neither the value nor the slope end a run. */
  private static final int PATIENCE = 4;

  private final int order;

  /** The order is 2 or 3. */
  public InexactTensor(int order) {
    this.order = order;
  }

  @Override
  public Run start(SmoothFunction function, double[] start) {
    return new InexactRun((WideFunction) function, start);
  }

  private final class InexactRun implements Run {
    private final WideFunction function;
    private final Penalty penalty;
    private Position at;
    private double shortfall;

    private int idle;

    /** By what factor the latest step changed the slope. */
    private double rate;

    /** The ν expected of the next step. */
    private double nonlinearity = 1;

    private double regulariser;
    private double decrement = Double.POSITIVE_INFINITY;
    private int tensorSteps;

    InexactRun(WideFunction function, double[] start) {
      this.function = function;
      penalty = function.penalty();
      at = evaluate(penalty.clamp(start));
    }

    private Position evaluate(double[] x) {
      return Position.of(x, function.evaluate(x, 1), penalty);
    }

    @Override
    public Iterate current() {
      return new Iterate(at.x(), at.value(), decrement, tensorSteps);
    }

    @Override
    public Optional<Iterate> next() {
      if (idle >= PATIENCE) {
        return Optional.empty();
      }
      shortfall = function.shortfall(at.x());
      Step step = new Step(workingSet());
      Optional<Position> found = step.take();
      if (found.isEmpty()) {
        return Optional.empty();
      }
      Position next = found.get();
      boolean fell = at.value() - next.value() > 100 * at.noise();
      boolean flatter = rate < 0.5 || function.shortfall(next.x()) < 0.5 * shortfall;
      idle = fell ? 0 : flatter ? idle : idle + 1;
      at = next;
      return Optional.of(current());
    }

    private int[] workingSet() {
      double[] x = at.x();
      if (penalty.isZero()) {
        return IntStream.range(0, x.length).toArray();
      }
      double[] g = at.gradient();
      double[] urge = new double[x.length];
      int inside = 0;
      for (int j = 0; j < x.length; j++) {
        double weight = penalty.weight(j);
        boolean in = x[j] != 0 || weight == 0;
        urge[j] = in ? Double.POSITIVE_INFINITY : Math.abs(penalty.steepest(j, 0, g[j])) / weight;
        inside += in ? 1 : 0;
      }
      double[] waiting = Arrays.stream(urge).filter(u -> u > 0 && Double.isFinite(u)).toArray();
      int room = Math.max(Math.max(FEWEST_ENTERING, x.length / ENTERING_PART), inside);
      Arrays.sort(waiting);
      double least = waiting.length > room ? waiting[waiting.length - room] : Double.MIN_VALUE;
      return IntStream.range(0, x.length).filter(j -> urge[j] >= least).toArray();
    }

    /** One iteration, on the working set. */
    private final class Step {
      private final int[] places;
      private final LocalModel model;
      private final Penalty own;
      private final double[] x;
      private final double[] g;

      Step(int[] places) {
        this.places = places;
        model =
            function.modelAt(
                at.x(),
                places,
                Math.min(
                    CAUTION, Math.sqrt(decrement * decrement / (at.value() + Double.MIN_NORMAL))));
        own = penalty.select(places);
        x = narrow(at.x());
        g = narrow(at.gradient());
      }

      private double[] narrow(double[] all) {
        return places.length == all.length ? all : Vec.select(all, places);
      }

      private double[] widen(double[] few) {
        return few.length == at.x().length ? few : Vec.spread(few, places, at.x().length);
      }

      Optional<Position> take() {
        for (int attempt = 0; attempt < 8; attempt++) {
          Optional<Position> found = attempt(order == 3 && attempt == 0);
          if (found.isPresent() || decrement * decrement <= at.noise()) {
            return found;
          }
          regulariser = attempt == 0 ? regulariser : Math.max(0.1, 100 * regulariser);
        }
        return Optional.empty();
      }

      private Optional<Position> attempt(boolean mayBend) {
        double start = slopeAt(at);
        double least = Math.min(CORNER_REGULARISER * nonlinearity, start / Math.sqrt(at.value()));
        double mu = regulariser + (own.isZero() ? 0 : least);
        StepSolver solver = new StepSolver(model, own, x, g, mu);
        double needed =
            Math.min(LOOSEST, shortfall > 0 ? Math.max(TIGHTEST, 0.5 / shortfall) : TIGHTEST);
        double share = Math.max(needed, Math.min(LOOSEST, nonlinearity));
        solver.solve(share * start, nonlinearity >= LOOSEST);
        double gain = promisedGain(solver.step());
        decrement = Math.sqrt(gain);
        if (!(gain > 0 && Double.isFinite(gain))) {
          decrement = gain == 0 ? 0 : Double.POSITIVE_INFINITY;
          return Optional.empty();
        }
        double nu = nonlinearity;
        if (mayBend && nu > needed) {
          double[] third = model.third(solver.step());
          tensorSteps++;
          nu = StepSolver.size(third, model.diagonal()) / 2 / start;
          if (Double.isFinite(nu)) {
            solver.tilt(0.5, third);
            share = Math.max(needed, Math.min(LOOSEST, nu * Math.max(nu, share)));
            solver.solve(share * start, nonlinearity >= LOOSEST && nu > WILD);
          }
        }
        double[] step = solver.step();
        Optional<Position> found = nu <= WILD ? test(step, 1, gain / 10) : Optional.empty();
        if (found.isPresent()) {
          regulariser /= 10;
        } else {
          found = probe(step, gain);
        }
        if (found.isPresent()) {
          rate = slopeAt(found.get()) / start;
          // A slope that the solve does not explain shows what ν really was.
          double seen = Math.max(nu < 1 ? nu : 1, rate > 2 * share ? rate : 0);
          nonlinearity = rate < 1 ? seen * rate : 1;
          decrement *= rate < 1 ? rate : 1;
        }
        return found;
      }

      private double promisedGain(double[] h) {
        return new Position(x, Evaluation.of(at.smooth().value(), g), at.value())
            .promisedGain(h, own);
      }

      private double slopeAt(Position position) {
        return StepSolver.size(
            own, narrow(position.x()), narrow(position.gradient()), model.diagonal());
      }

      /** The point at t h, if the objective falls by so much there. */
      private Optional<Position> test(double[] h, double t, double fall) {
        Position trial = evaluate(widen(moved(h, t)));
        return trial.value() <= at.value() - fall + at.noise()
            ? Optional.of(trial)
            : Optional.empty();
      }

      private double[] moved(double[] h, double t) {
        double[] y = new double[x.length];
        Arrays.setAll(y, j -> own.moved(j, x[j], t * h[j]));
        return y;
      }

      private Optional<Position> probe(double[] h, double gain) {
        if (!(gain > 100 * at.noise())) {
          return test(h, 1, 0);
        }
        Line best = new Line(0, at.value());
        for (double scale = 1; scale > 1e-3 && best.t() == 0; scale /= 16) {
          best = along(h, scale, best);
        }
        if (best.t() == 0) {
          return Optional.empty();
        }
        // A row far on its wrong side comes back along a straight line.
        double scale = 1;
        while (best.t() == scale * LENGTHS[LENGTHS.length - 1] && scale < 100) {
          scale *= 8;
          best = along(h, scale, best);
        }
        regulariser =
            best.t() < 0.2
                ? Math.max(LEAST_REGULARISER, 2 * regulariser)
                : regulariser / (best.t() < 1 ? 2 : 10);
        return test(h, best.t(), 0);
      }

      private Line along(double[] h, double scale, Line known) {
        double[] lengths = Vec.times(scale, LENGTHS);
        double[] values = model.along(h, lengths);
        Line best = known;
        for (int i = 0; i < lengths.length; i++) {
          double t = lengths[i];
          double value = values[i];
          if (!own.isZero()) {
            value += own.value(t <= 1 ? moved(h, t) : Vec.plus(x, t, h));
          }
          best = value < best.value() ? new Line(t, value) : best;
        }
        return best;
      }
    }
  }

  /** A multiple of a step, and the objective there. */
  private record Line(double t, double value) {}
}
