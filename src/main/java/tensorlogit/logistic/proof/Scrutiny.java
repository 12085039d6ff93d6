package tensorlogit.logistic.proof;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.exact.SizePass;
import tensorlogit.kernel.pass.MovementPass;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.LogisticObjective;

/**
 * Checks against the rows what a fit read off a Gram matrix, which squares the data's condition: a
 * direction that seems to move no row may be a real feature, or one that a far cell has dwarfed. An
 * ordinary fit has nothing to check, and pays no pass.
 */
public final class Scrutiny {
  /** A row is still if it moves by less than this share of the direction's largest typical term. */
  public static final double STILL = 5e-13;

  /** A column whose mean square is this many typical cells has rounded their digits away. */
  private static final double FAR = 1e3;

  /** Below this sum of standardised coefficients, centring costs the objective less than 1e-12. */
  private static final double MODEST = 1e3;

  private final LogisticObjective whole;
  private final Design design;
  private double @Nullable [] typical;

  public Scrutiny(LogisticObjective whole) {
    this.whole = whole;
    design = whole.design();
  }

  /** The typical size of each column's non-zeros. The first call costs a pass. */
  public double[] typical() {
    if (typical == null) {
      typical = whole.run(new SizePass(design.exactRows())).typical();
    }
    return typical;
  }

  private boolean hasFarCells() {
    return IntStream.range(0, design.width()).anyMatch(a -> design.scales[a] > FAR * typical()[a]);
  }

  /** Whether the sums at x keep their digits. */
  public boolean keepsDigits(double[] x) {
    return Arrays.stream(x).map(Math::abs).sum() < MODEST
        || (Double.isFinite(Vec.norm(x)) && !hasFarCells());
  }

  public boolean confirms(Collinearity collinearity) {
    int[] last = IntStream.range(design.dimension() - design.width(), design.dimension()).toArray();
    return collinearity.dependencies().isEmpty()
        || leavesStill(
            whole,
            collinearity.dependencies().stream()
                .map(z -> Vec.spread(z, last, design.dimension()))
                .toList());
  }

  public boolean confirms(Separation separation) {
    if (separation.rest().isEmpty()) {
      return !hasFarCells();
    }
    List<double[]> directions = new ArrayList<>(separation.rest().get().flat().basis());
    directions.add(separation.direction());
    return leavesStill(separation.rest().get(), directions);
  }

  /**
   * Tests all directions in one pass, by a combination in which none can cancel or mask another.
   */
  private boolean leavesStill(LogisticObjective rows, List<double[]> directions) {
    if (hasFarCells()) {
      return false;
    }
    double[] sizes = new double[design.dimension()];
    Arrays.setAll(sizes, i -> typical()[i % design.width()] / design.scales[i % design.width()]);
    double[] all = new double[sizes.length];
    Random shares = new Random(1);
    for (double[] direction : directions) {
      Vec.addScaled(
          all, (1 + shares.nextDouble()) / Vec.maxAbs(Vec.timesEach(direction, sizes)), direction);
    }
    double[][] origin = design.forKernels(new double[all.length]);
    double allowed = STILL * Math.sqrt(directions.size());
    double[] counts =
        rows.run(new MovementPass(rows.view(), origin, design.forKernels(all), allowed, 0))
            .scalars();
    return counts[MovementPass.GAINING] + counts[MovementPass.LOSING] == 0;
  }
}
