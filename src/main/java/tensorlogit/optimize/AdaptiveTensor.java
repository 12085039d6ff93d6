package tensorlogit.optimize;

import java.util.Optional;
import tensorlogit.linalg.Vec;
import tensorlogit.optimize.StructuredFunction.Probe;
import tensorlogit.optimize.newton.HessianBudget;
import tensorlogit.optimize.newton.Position;
import tensorlogit.optimize.newton.Secants;

/**
 * The default method: a regularised Taylor step that needs no constant from the user.
 *
 * <p>The regulariser M‖h‖^(p+1)/(p+1)! is measured in the Hessian's own norm, so it only scales H
 * by a number σ, and one factorisation serves the whole step:
 *
 * <ol>
 *   <li>h = -(σH)⁻¹g, with σ = 1 + M‖h‖^(p-1)/p!.
 *   <li>One probe gives f at several multiples of h and, at order 3, r = D³f[h, h]/2.
 *   <li>Along h, the best multiple t is taken from those values, which hold every order. Across h,
 *       the third-order term bends the step: with r⊥ the part of r that does not just rescale h,
 *       the step is -t(σH)⁻¹(g + w r⊥), where w is t, and less when the bend is sharp.
 *   <li>The next evaluation doubles as the test of the step. If it fails, t h is taken. M grows
 *       when t is below 1, and shrinks otherwise.
 * </ol>
 *
 * <p>Once a Hessian changes too little to repay its cost, it is kept, and corrected by secants.
 * With a {@link Penalty}, each solve above becomes a composite one.
 */
public final class AdaptiveTensor implements Method {
  private static final double[] LENGTHS = {0.25, 0.55, 1, 1.5, 2.3};

  /** A bend of this size, relative to the step, gets half weight: the series is failing there. */
  private static final double SHARP_BEND = 0.5;

  /** Below this δ, reached fast, a plain Newton step ends the run, and a probe would be wasted. */
  private static final double NEARLY_DONE = 1e-7;

  /** An estimated Hessian that is slow this near the optimum is wrong, and not just old. */
  private static final double SETTLED = 1e-4;

  private static final int SECANTS = 30;

  private final int order;

  /** The order is 2 or 3. */
  public AdaptiveTensor(int order) {
    if (order != 2 && order != 3) {
      throw new IllegalArgumentException(
          "The method 'tensor' has orders 2 and 3, but the order is " + order + ".");
    }
    this.order = order;
  }

  @Override
  public Run start(SmoothFunction function, double[] start) {
    return new TensorRun(StructuredFunction.of(function), start);
  }

  /** The multiple of a step that did best, and the objective there. */
  private record Line(double t, double value) {}

  private final class TensorRun implements Run {
    private final StructuredFunction function;
    private final Penalty penalty;
    private final Secants secants = new Secants(SECANTS);
    private Position at;
    private CurvatureOperator model;
    private boolean rough;

    /** Whether the model's Hessian is from the current point. */
    private boolean fresh = true;

    /** The unregularised step under the model, and what it promises. */
    private double[] newton = new double[0];

    private double gain;

    /** δ where the model's Hessian was taken, and at the previous iterate. */
    private double anchorDelta;

    private double previousDelta = Double.POSITIVE_INFINITY;
    private double regulariser = 1;
    private int tensorSteps;

    TensorRun(StructuredFunction function, double[] start) {
      this.function = function;
      penalty = function.penalty();
      rough = function.roughShare() < 1;
      at = evaluate(penalty.clamp(start), true);
      model = at.smooth().curvature(penalty);
      plan();
    }

    @Override
    public Iterate current() {
      return new Iterate(at.x(), at.value(), Math.sqrt(gain), tensorSteps);
    }

    @Override
    public Optional<Iterate> next() {
      if (!fresh && plainStep(budget().keeps(delta() * rate(), rate()))) {
        return Optional.of(current());
      }
      if (!fresh) {
        rough &= anchorDelta > SETTLED;
        moveTo(evaluate(at.x(), true));
      }
      if (gain <= at.noise()) {
        return plainStep(function.hessianCost() > 0) ? Optional.of(current()) : Optional.empty();
      }
      boolean nearlyDone = delta() < NEARLY_DONE && rate() < 0.01 && function.hessianCost() > 0;
      return (nearlyDone && plainStep(true)) || tensorStep()
          ? Optional.of(current())
          : Optional.empty();
    }

    private double delta() {
      return gain / Math.abs(at.value());
    }

    private double rate() {
      return delta() / previousDelta;
    }

    private HessianBudget budget() {
      return new HessianBudget(function.hessianCost() * (rough ? function.roughShare() : 1), rough);
    }

    private Position evaluate(double[] x, boolean hessian) {
      Evaluation smooth =
          hessian && rough ? function.evaluateRoughly(x) : function.evaluate(x, hessian ? 2 : 1);
      return Position.of(x, smooth, penalty);
    }

    private void moveTo(Position next) {
      previousDelta = delta();
      fresh = next.smooth().hasHessian();
      if (fresh) {
        model = next.smooth().curvature(penalty);
        secants.clear();
      } else if (penalty.isZero()) {
        secants.add(Vec.minus(next.x(), at.x()), Vec.minus(next.gradient(), at.gradient()));
      }
      at = next;
      plan();
    }

    private void plan() {
      newton =
          secants.isEmpty()
              ? solve(at.gradient(), 1)
              : Vec.times(-1, secants.solve(at.gradient(), model::solve));
      gain = at.promisedGain(newton, penalty);
      if (fresh) {
        anchorDelta = delta();
      }
    }

    private double[] solve(double[] r, double sigma) {

      return model.step(at.x(), r, sigma);
    }

    /** Takes the planned step as it is, unless it fails. */
    private boolean plainStep(boolean keepHessian) {
      if (!keepHessian) {
        rough &= anchorDelta > SETTLED;
      }
      Position trial = evaluate(at.moved(1, newton, penalty), !keepHessian);
      if (!(trial.value() <= at.value() - gain / 20 + at.noise())) {
        return false;
      }
      // Where the values no longer tell, only a falling decrement counts as progress.
      double needed = gain <= at.noise() ? gain / 2 : Double.POSITIVE_INFINITY;
      moveTo(trial);
      return gain < needed;
    }

    private boolean tensorStep() {
      for (double sigma = sigma(); sigma < 1e200; sigma *= Math.max(16, Math.sqrt(sigma))) {
        double[] h = solve(at.gradient(), sigma);
        tensorSteps++;
        Probe probe = function.probe(at.x(), h, LENGTHS, order == 3);
        Line line = best(h, probe.values());
        if (line.value() < at.value()) {
          adapt(sigma, line.t());
          take(h, sigma, line, probe.third());
          return true;
        }
        if (rough) {
          rough = false;
          moveTo(evaluate(at.x(), true));
          return tensorStep();
        }
        if (!(at.promisedGain(h, penalty) > at.noise())) {
          break;
        }
      }
      return false;
    }

    /** The root of σ = 1 + M (‖h‖/σ)^(p-1)/p!, for h the Newton step, by Newton from above. */
    private double sigma() {
      double pull = regulariser * Math.pow(gain, (order - 1) / 2.0) / (order == 2 ? 2 : 6);
      double sigma = 1 + Math.pow(pull, 1.0 / order);
      for (int i = 0; i < 20; i++) {
        double power = Math.pow(sigma, order - 2);
        sigma -= (power * sigma * (sigma - 1) - pull) / (power * (order * sigma - order + 1));
      }
      return sigma;
    }

    /** A short best multiple shows what σ should have been, and so what M should be. */
    private void adapt(double sigma, double t) {
      if (t < LENGTHS[1]) {
        double needed = sigma / t;
        double length = Math.sqrt(gain) / needed;
        regulariser = (needed - 1) * (order == 2 ? 2 : 6) / Math.pow(length, order - 1);
      }
      // One bad step says little about the next, whose Hessian is new.
      regulariser =
          Math.min(regulariser, 16 / Math.pow(Math.abs(at.value()), (order - 1) / 2.0)) / 4;
    }

    private Line best(double[] h, double[] values) {
      Line best = new Line(0, at.value());
      for (int i = 0; i < LENGTHS.length; i++) {
        double t = LENGTHS[i];
        double[] x = t <= 1 ? at.moved(t, h, penalty) : Vec.plus(at.x(), t, h);
        double value = values[i] + penalty.value(x);
        best = value < best.value() ? new Line(t, value) : best;
      }
      return best;
    }

    private void take(double[] h, double sigma, Line line, double[] third) {
      double[] step = Vec.times(line.t(), h);
      // How much the Hessian changes over the step, relative to itself, squared.
      double change = line.t() == 1 ? Math.min(1, 4 * rate()) : 1;
      if (order == 3) {
        double[] r = Vec.times(0.5, third);
        double[] curved = model.times(h);
        double size = Vec.dot(h, curved);
        double[] bend = Vec.minus(solve(Vec.plus(at.gradient(), 1, r), sigma), h);
        double along = Vec.dot(bend, curved) / size;
        double whole = Vec.dot(bend, model.times(bend)) / size;
        // Where the series holds, Halley's length is finer than the probe's grid.
        boolean mild = Math.abs(along) < 0.1 && whole < 0.25 && line.t() == 1;
        double t = mild ? 1 / (1 - along) : line.t();
        double sharpness = t * t * Math.max(0, whole - along * along) / (SHARP_BEND * SHARP_BEND);
        double[] across = Vec.plus(r, sigma * along, curved);
        double[] bent = solve(Vec.plus(at.gradient(), t / (1 + sharpness), across), sigma / t);
        step = Double.isFinite(whole) ? bent : step;
        change = 4 * whole;
      }
      double rate = rough ? Math.max(change, HessianBudget.ROUGH_RATE) : change;
      boolean keep = budget().keeps(delta() * rate * (rough ? 1 : rate / 4), rate);
      Position trial = evaluate(at.moved(1, step, penalty), !keep);
      if (!(trial.value() <= at.value() - (at.value() - line.value()) / 4)) {
        trial = evaluate(at.moved(line.t(), h, penalty), true);
      }
      moveTo(trial);
    }
  }
}
