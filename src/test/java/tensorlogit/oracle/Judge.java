package tensorlogit.oracle;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Holds a fit's claims against the oracle. The gap is always that of the coefficients that were
 * returned, taken as the doubles that they are.
 *
 * <ul>
 *   <li>{@code gapBound} must be at least the gap. There is no allowance.
 *   <li>{@code converged} means a gap of at most 100 tol² of the optimum, which is 1e-10 by default
 *       and never below 1e-13, plus the cost of {@linkplain #roundingCost rounding} the optimum.
 *   <li>{@code separated} means the same of the infimum, plus e^-30 for each rival class.
 *   <li>The objective must be right to 1e-12 of itself, plus what rounding each row's margins does
 *       to that row's loss, where no more than 1e-4 of a margin is put down to rounding.
 *   <li>The rank is at least R's, and counts no column that is dependent up to rounding.
 * </ul>
 *
 * <p>One reading of the data is granted. Where a column of an unpenalised, unbounded problem is
 * dependent up to rounding but not exactly, the optimum is that without the column: the exact one
 * would fit the labels to the rounding errors.
 */
final class Judge {
  /** Those before {@code GAVE_UP} are false claims. */
  enum Fault {
    BOUND_BELOW_GAP,
    CONVERGED_SHORT,
    FALSE_SEPARATION,
    MISSED_SEPARATION,
    WRONG_SEPARATED_ROWS,
    SHORT_OF_INFIMUM,
    WRONG_OBJECTIVE,
    WRONG_RANK,
    ILLEGAL_COEFFICIENT,
    /** Stopped short with the default method and limit, although doubles can hold the answer. */
    GAVE_UP,
    CRASHED
  }

  private static final double ULP = Math.ulp(1.0);

  private final Trial trial;
  private final SmallProblem problem;
  private final Optional<Oracle.Truth> proved;
  private final ColumnRanks ranks;
  private final Set<Integer> dependent;

  Judge(Trial trial) {
    this.trial = trial;
    problem = trial.problem();
    ranks = new ColumnRanks(problem);
    dependent = problem.isMaximumLikelihood() ? ranks.dependentUpToRounding() : Set.of();
    boolean exact =
        dependent.isEmpty() || ranks.keptExactly().size() + dependent.size() == ranks.fitted();
    proved = Oracle.solve(problem, exact ? Set.of() : dependent);
  }

  /** Empty if the oracle could not prove its answer. Nothing can be judged then. */
  Optional<Oracle.Truth> truth() {
    return proved;
  }

  /** Each fault, with its figures. */
  Map<Fault, String> faults(Claims claims) {
    Oracle.Truth truth = proved.orElseThrow();
    Map<Fault, String> faults = new EnumMap<>(Fault.class);
    checkStatus(truth, claims, faults);
    checkRank(claims, faults);
    checkCoefficients(claims, faults);
    if (Arrays.stream(claims.coefficients())
        .flatMapToDouble(Arrays::stream)
        .allMatch(Double::isFinite)) {
      checkValues(truth, claims, faults);
    }
    return faults;
  }

  private void checkStatus(Oracle.Truth truth, Claims claims, Map<Fault, String> faults) {
    int rows = truth.separation().rows().size();
    String counts = "%s rows claimed, %s separated".formatted(claims.separatedRows(), rows);
    boolean admitted =
        claims.mayBeSeparated() && claims.gapBound().isEmpty() && !trial.route().isDefault();
    if (rows == 0 && (claims.isSeparated() || claims.separatedRows() > 0)) {
      faults.put(Fault.FALSE_SEPARATION, counts);
    } else if (rows > 0 && claims.isConverged() && !admitted) {
      faults.put(Fault.MISSED_SEPARATION, counts);
    } else if (claims.separatedRows() > rows
        || (claims.completeSeparation() && !truth.separation().isComplete())
        || (claims.isSeparated() && !admitted && claims.separatedRows() < rows)) {
      faults.put(Fault.WRONG_SEPARATED_ROWS, counts);
    }
    // Where rounding the optimum costs more than the tolerance, no model can be within it.
    double[][] sizes = truth.isSeparated() ? claims.coefficients() : truth.coefficients();
    boolean representable = roundingCost(truth, sizes) <= 1e-11 * truth.objective();
    // The stated limit: bounds that force a mean loss above 1e9. These count among the unbounded.
    boolean excused =
        claims.status().equals("stalled")
            && ((!representable && claims.gapBound().isPresent()) || truth.objective() > 1e9);
    if (trial.route().isDefault() && !claims.isConverged() && !claims.isSeparated() && !excused) {
      faults.put(Fault.GAVE_UP, claims.status());
    }
  }

  private void checkRank(Claims claims, Map<Fault, String> faults) {
    if (claims.rank().isEmpty()) {
      if (problem.isMaximumLikelihood() && trial.route().inference() && claims.isConverged()) {
        faults.put(Fault.WRONG_RANK, "no rank");
      }
      return;
    }
    long contrasts =
        IntStream.range(0, problem.classes())
                .filter(k -> !problem.intercept() || problem.hasRows(k))
                .count()
            - 1;
    int most = ranks.fitted() - dependent.size();
    int least = Math.min(most, ranks.keptByR().size());
    int rank = claims.rank().getAsInt();
    if (rank < contrasts * least || rank > contrasts * most) {
      faults.put(Fault.WRONG_RANK, "rank %s, R's is %s".formatted(rank, contrasts * least));
    } else if (claims.collinearFeatures().isEmpty() != (rank == contrasts * ranks.fitted())) {
      faults.put(
          Fault.WRONG_RANK,
          "rank %s, yet collinear: %s".formatted(rank, claims.collinearFeatures()));
    }
  }

  private void checkCoefficients(Claims claims, Map<Fault, String> faults) {
    for (int j = 0; j <= problem.features(); j++) {
      boolean fitted = problem.isFitted(j);
      for (int set = 0; set < problem.sets(); set++) {
        double value = claims.coefficients()[set][j];
        double legal =
            Math.max(problem.least(set, j), Math.min(problem.greatest(set, j), fitted ? value : 0));
        if (!Double.isFinite(value) || value != legal) {
          faults.put(
              Fault.ILLEGAL_COEFFICIENT, "[%s][%s] is %s, not %s".formatted(set, j, value, legal));
        }
      }
    }
  }

  private void checkValues(Oracle.Truth truth, Claims claims, Map<Fault, String> faults) {
    PreciseObjective f = truth.f();
    Dyadic[] point = f.point(claims.coefficients());
    Dyadic sum = f.value(point, f.allRivals());
    double value = f.mean(sum);
    double gap = f.mean(sum.minus(truth.upper()));
    double bound = claims.gapBound().orElse(Double.POSITIVE_INFINITY);
    if (!(bound >= 0 && bound >= gap - Oracle.RELATIVE_GAP * value)) {
      faults.put(Fault.BOUND_BELOW_GAP, "bound %.2e, gap %.2e".formatted(bound, gap));
    }
    double tolerance = trial.route().tolerance();
    double allowed = Math.max(1e-13, 100 * tolerance * tolerance) * truth.objective();
    if (claims.isConverged() && !truth.isSeparated()) {
      allowed += roundingCost(truth, truth.coefficients());
      if (gap > allowed) {
        faults.put(Fault.CONVERGED_SHORT, "gap %.2e, allowed %.2e".formatted(gap, allowed));
      }
    } else if (claims.isSeparated() && truth.isSeparated()) {
      // The oracle's point does not follow the separating direction, so the sizes are the fit's.
      allowed += (f.classes - 1) * Math.exp(-30) + roundingCost(truth, claims.coefficients());
      if (gap > allowed) {
        faults.put(Fault.SHORT_OF_INFIMUM, "gap %.2e, allowed %.2e".formatted(gap, allowed));
      }
    }
    if (!(Math.abs(claims.objective() - value)
        <= 1e-12 * value + evaluationError(f, point, claims.coefficients()))) {
      faults.put(
          Fault.WRONG_OBJECTIVE, "reported %s, true %s".formatted(claims.objective(), value));
    }
  }

  /**
   * What the optimum can lose when each coefficient moves by a unit in its last place. If that
   * moves the log-odds of two classes by ε, they lose p q ε² / 2. But never more than 2 p q ε,
   * which is the price of keeping a far row on its safe side.
   */
  private static double roundingCost(Oracle.Truth truth, double[][] coefficients) {
    PreciseObjective f = truth.f();
    Dyadic[][] margins = f.margins(truth.point());
    double sum = 0;
    for (int i = 0; i < f.rows; i++) {
      double[] p = RowOdds.of(margins[i], truth.separation().rivals()[i]).p();
      double[] blur = blur(f, i, coefficients);
      for (int k = 0; k < f.classes; k++) {
        for (int l = 0; l < k; l++) {
          double shift = blur[k] + blur[l];
          sum += f.weights[i].toDouble() * p[k] * p[l] * shift * Math.min(shift / 2, 2);
        }
      }
    }
    return sum / f.totalWeight.toDouble();
  }

  private static double evaluationError(
      PreciseObjective f, Dyadic[] point, double[][] coefficients) {
    Dyadic[][] margins = f.margins(point);
    boolean[][] rivals = f.allRivals();
    double sum = 0;
    for (int i = 0; i < f.rows; i++) {
      double[] p = RowOdds.of(margins[i], rivals[i]).p();
      double[] blur = blur(f, i, coefficients);
      for (int k = 0; k < f.classes; k++) {
        double shift = k == f.labels[i] ? 0 : Math.min(1e-4, blur[k] + blur[f.labels[i]]);
        sum += f.weights[i].toDouble() * p[k] * shift;
      }
    }
    return sum / f.totalWeight.toDouble();
  }

  /** For each class, how far the last places of the coefficients reach in this row's margin. */
  private static double[] blur(PreciseObjective f, int row, double[][] coefficients) {
    double[] blur = new double[f.classes];
    for (int set = 0; set < coefficients.length; set++) {
      for (int j = 0; j < f.width; j++) {
        blur[f.coordinate(set, j) / f.width] +=
            ULP * Math.abs(f.x[row][j].toDouble() * coefficients[set][j]);
      }
    }
    return blur;
  }
}
