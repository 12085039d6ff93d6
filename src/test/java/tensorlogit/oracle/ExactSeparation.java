package tensorlogit.oracle;

import static tensorlogit.oracle.Dyadic.ONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Every class that some direction rules out for a row, where a direction must move no row towards a
 * rival, cost no penalty and meet no bound. With those taken away the objective has a minimum, and
 * that is the infimum of the whole.
 *
 * @param rivals for each counted row, the classes that are left, its own among them
 * @param rows those that lost a rival, as numbered in the problem. A class without rows that its
 *     own intercept removes is no rival to begin with.
 */
record ExactSeparation(boolean[][] rivals, SortedSet<Integer> rows) {

  /** A direction's product with {@code lead} is what the row's class gains on this rival. */
  private record Contest(int row, int rival, Dyadic[] lead) {}

  static ExactSeparation of(PreciseObjective f) {
    int[] open =
        IntStream.range(0, f.dimension()).filter(j -> f.isOpen(j, 1) || f.isOpen(j, -1)).toArray();
    boolean[][] rivals = f.allRivals();
    List<Contest> contests = new ArrayList<>();
    for (int k = 0; k < f.classes; k++) {
      boolean removed = !f.problem.hasRows(k) && f.isOpen((k + 1) * f.width - 1, -1);
      for (int i = 0; i < f.rows; i++) {
        rivals[i][k] = !removed;
        if (!removed && k != f.labels[i]) {
          contests.add(new Contest(i, k, lead(f, open, i, k)));
        }
      }
    }
    int[] numbers = f.problem.countedRows().toArray();
    SortedSet<Integer> rows = new TreeSet<>();
    // A large multiple of one round's direction, plus the next round's, does what both do.
    for (Optional<Dyadic[]> found = direction(f, open, contests);
        found.isPresent();
        found = direction(f, open, contests)) {
      for (Contest contest : contests) {
        if (Dyadic.dot(contest.lead(), found.get()).sign() > 0) {
          rivals[contest.row()][contest.rival()] = false;
          rows.add(numbers[contest.row()]);
        }
      }
      contests.removeIf(contest -> !rivals[contest.row()][contest.rival()]);
    }
    return new ExactSeparation(rivals, rows);
  }

  private static Dyadic[] lead(PreciseObjective f, int[] open, int row, int rival) {
    Dyadic[] lead = Dyadic.zeros(open.length);
    for (int a = 0; a < open.length; a++) {
      int owner = open[a] / f.width;
      Dyadic cell = f.x[row][open[a] % f.width];
      lead[a] = owner == f.labels[row] ? cell : owner == rival ? cell.negate() : lead[a];
    }
    return lead;
  }

  /** A direction that loses no contest and wins their sum. */
  private static Optional<Dyadic[]> direction(
      PreciseObjective f, int[] open, List<Contest> contests) {
    List<Dyadic[]> constraints = new ArrayList<>();
    Dyadic[] target = Dyadic.zeros(open.length);
    for (Contest contest : contests) {
      constraints.add(contest.lead());
      Arrays.setAll(target, a -> target[a].minus(contest.lead()[a]));
    }
    for (int a = 0; a < open.length; a++) {
      if (f.isOpen(open[a], 1) != f.isOpen(open[a], -1)) {
        Dyadic[] side = Dyadic.zeros(open.length);
        side[a] = f.isOpen(open[a], 1) ? ONE : ONE.negate();
        constraints.add(side);
      }
    }
    return ExactSimplex.directionAwayFrom(target, constraints);
  }

  /** Whether no row has a rival left. */
  boolean isComplete() {
    return Arrays.stream(rivals)
        .allMatch(row -> IntStream.range(0, row.length).filter(k -> row[k]).count() == 1);
  }
}
