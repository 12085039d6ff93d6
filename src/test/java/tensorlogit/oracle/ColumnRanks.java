package tensorlogit.oracle;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Which of the fitted columns are independent, under three meanings of the word. */
final class ColumnRanks {
  /** What glm.fit hands to LINPACK's dqrdc2: the least of 1e-7 and its epsilon over 1000. */
  private static final double R_TOLERANCE = 1e-11;

  /** Some units in the last place. */
  private static final double ROUNDING = 2e-15;

  private final SmallProblem problem;

  /** The intercept comes first, as in R's model matrix. */
  private final int[] columns;

  ColumnRanks(SmallProblem problem) {
    this.problem = problem;
    columns =
        IntStream.concat(IntStream.of(problem.features()), IntStream.range(0, problem.features()))
            .filter(problem::isFitted)
            .toArray();
  }

  int fitted() {
    return columns.length;
  }

  List<Integer> keptExactly() {
    return kept(i -> 1, 0);
  }

  /**
   * R goes from left to right, and drops a column if what those before it leave of its norm is
   * below the tolerance. The rows are weighted as in glm.fit's first iteration.
   */
  List<Integer> keptByR() {
    return kept(
        i -> {
          double weight = problem.weights()[i];
          double start = 0.5 / (weight + 1);
          return weight * start * (1 - start);
        },
        R_TOLERANCE);
  }

  /**
   * The columns that the others explain in every row, up to the rounding of that row's cells, such
   * as 0.1 + 0.2 beside its parts. Rows are brought to one size first, since a row with two far
   * cells would make any two columns look parallel.
   */
  Set<Integer> dependentUpToRounding() {
    double[] typical = Arrays.stream(columns).mapToDouble(this::medianSize).toArray();
    IntToDoubleFunction levelling =
        i -> {
          double size = 1;
          for (int a = 0; a < columns.length; a++) {
            size = Math.max(size, Math.abs(problem.cell(i, columns[a])) / typical[a]);
          }
          return Math.scalb(1.0, -2 * Math.getExponent(size));
        };
    List<Integer> kept = kept(levelling, ROUNDING);
    return Arrays.stream(columns)
        .boxed()
        .filter(j -> !kept.contains(j))
        .collect(Collectors.toSet());
  }

  private double medianSize(int column) {
    double[] sizes =
        problem
            .countedRows()
            .mapToDouble(i -> Math.abs(problem.cell(i, column)))
            .filter(size -> size > 0)
            .sorted()
            .toArray();
    return sizes[(sizes.length - 1) / 2];
  }

  private List<Integer> kept(IntToDoubleFunction weight, double tolerance) {
    Dyadic[][] gram = new Dyadic[columns.length][];
    Arrays.setAll(gram, a -> Dyadic.zeros(columns.length));
    for (int i : problem.countedRows().toArray()) {
      Dyadic[] row =
          Dyadic.of(Arrays.stream(columns).mapToDouble(j -> problem.cell(i, j)).toArray());
      Dyadic rowWeight = Dyadic.of(weight.applyAsDouble(i));
      for (int a = 0; a < row.length; a++) {
        Dyadic weighted = row[a].times(rowWeight);
        for (int b = a; b < row.length; b++) {
          gram[a][b] = gram[a][b].plus(weighted.times(row[b]));
        }
      }
    }
    return new ExactElimination(gram, tolerance).kept().stream().map(a -> columns[a]).toList();
  }
}
