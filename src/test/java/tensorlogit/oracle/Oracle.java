package tensorlogit.oracle;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Solves a small problem by Newton's method with hundreds of bits. Nothing rests on that search: an
 * answer is given only once {@link WeakDuality} has bounded the optimum from below to 22 digits.
 */
final class Oracle {
  static final double RELATIVE_GAP = 1e-22;

  private static final int ITERATIONS = 120;
  private static final int PRECISIONS = 3;
  private static final int PROOFS = 4;

  /**
   * The infimum lies between the two sums.
   *
   * @param point attains {@code upper} once the separated rows are set aside
   */
  record Truth(
      PreciseObjective f, ExactSeparation separation, Dyadic[] point, Dyadic lower, Dyadic upper) {

    boolean isSeparated() {
      return !separation.rows().isEmpty();
    }

    double objective() {
      return f.mean(upper);
    }

    double deviance() {
      return 2 * upper.toDouble();
    }

    /** Laid out as a model's, and centred over the classes where MLlib centres them. */
    double[][] coefficients() {
      SmallProblem problem = f.problem;
      int[] present = IntStream.range(0, f.classes).filter(problem::hasRows).toArray();
      double[][] coefficients = new double[problem.sets()][f.width];
      for (int j = 0; j < f.width; j++) {
        Dyadic sum = Dyadic.ZERO;
        if (problem.multinomial() && problem.lower() == null && !problem.penalises(j)) {
          for (int k : present) {
            sum = sum.plus(point[f.coordinate(k, j)]);
          }
        }
        Dyadic mean = sum.over(Dyadic.of(present.length), PreciseObjective.BITS);
        for (int set = 0; set < coefficients.length; set++) {
          coefficients[set][j] = point[f.coordinate(set, j)].minus(mean).toDouble();
        }
      }
      return coefficients;
    }

    /** Of a feature in a binomial model, from the exact inverse of the information. */
    double standardError(int column) {
      LocalQuadratic model = new LocalQuadratic(f, separation.rivals(), point);
      int[] free = f.movable();
      int at = Arrays.binarySearch(free, f.coordinate(0, column));
      Dyadic[][] system = new Dyadic[free.length][free.length + 1];
      for (int a = 0; a < free.length; a++) {
        for (int b = 0; b < free.length; b++) {
          system[a][b] = model.hessian(free[a], free[b]);
        }
        system[a][free.length] = a == at ? Dyadic.ONE : Dyadic.ZERO;
      }
      ExactElimination solved = new ExactElimination(system, 0);
      return Math.sqrt(solved.scaledSolution()[at].over(solved.determinant(), 53).toDouble());
    }

    @Override
    public String toString() {
      return "objective %s (proved to %.1e), separated rows %s%ncoefficients %s"
          .formatted(
              objective(),
              f.mean(upper.minus(lower)),
              separation.rows(),
              Arrays.deepToString(coefficients()));
    }
  }

  private final PreciseObjective f;
  private final ExactSeparation separation;
  private Dyadic[] point;

  private Oracle(PreciseObjective f) {
    this.f = f;
    separation = ExactSeparation.of(f);
    point = Dyadic.of(IntStream.range(0, f.dimension()).mapToDouble(f::nearestZero).toArray());
  }

  /** The answer, or nothing if it could not be proved. */
  static Optional<Truth> solve(SmallProblem problem) {
    return solve(problem, Set.of());
  }

  static Optional<Truth> solve(SmallProblem problem, Set<Integer> omittedColumns) {
    Oracle oracle = new Oracle(new PreciseObjective(problem, omittedColumns));
    Optional<Truth> truth = Optional.empty();
    for (int attempt = 0; attempt < PRECISIONS && truth.isEmpty(); attempt++) {
      truth = oracle.descend(oracle.bitsNeeded() << attempt);
    }
    return truth;
  }

  /** The Hessian must hold the square of a column's smallest cell beside that of its largest. */
  private int bitsNeeded() {
    int least = 0;
    int greatest = 0;
    for (Dyadic[] row : f.x) {
      for (Dyadic cell : row) {
        least = cell.sign() == 0 ? least : Math.min(least, cell.magnitude());
        greatest = Math.max(greatest, cell.magnitude());
      }
    }
    return 220 + 2 * (greatest - least);
  }

  private Optional<Truth> descend(int bits) {
    boolean[][] rivals = separation.rivals();
    int proofs = 0;
    for (int iteration = 0; iteration < ITERATIONS && proofs < PROOFS; iteration++) {
      LocalQuadratic model = new LocalQuadratic(f, rivals, point);
      ActiveSetStep step = new ActiveSetStep(model, bits);
      SlopeSearch search = new SlopeSearch(model, rivals, step, bits);
      SlopeSearch plain = search;
      List<LocalQuadratic.Entry> misplaced = model.misplaced(search.change());
      for (int round = 0; !misplaced.isEmpty() && round < 30; round++) {
        // Changing all at once may cycle. Changing only the first is Murty's rule, which does not.
        (round < 3 ? misplaced : misplaced.subList(0, 1)).forEach(model::toggle);
        step = new ActiveSetStep(model, bits);
        search = new SlopeSearch(model, rivals, step, bits);
        misplaced = model.misplaced(search.change());
      }
      if (search.promise() + model.lossAside() <= RELATIVE_GAP / 10 * model.roughValue()) {
        Optional<Truth> truth = WeakDuality.lowerBound(model, step, bits).flatMap(this::enclosed);
        if (truth.isPresent()) {
          return truth;
        }
        proofs += search.promise() <= RELATIVE_GAP * f.totalWeight.toDouble() ? 1 : 0;
      }
      point = (misplaced.isEmpty() ? search : plain).next();
    }
    return Optional.empty();
  }

  private Optional<Truth> enclosed(Dyadic lower) {
    for (int j = 0; j < point.length; j++) {
      if ((Double.isFinite(f.lower[j]) && point[j].compareTo(Dyadic.of(f.lower[j])) < 0)
          || (Double.isFinite(f.upper[j]) && point[j].compareTo(Dyadic.of(f.upper[j])) > 0)) {
        return Optional.empty();
      }
    }
    Dyadic upper = f.value(point, separation.rivals());
    return upper.minus(lower).abs().compareTo(upper.times(RELATIVE_GAP)) <= 0
        ? Optional.of(new Truth(f, separation, point, lower, upper))
        : Optional.empty();
  }
}
