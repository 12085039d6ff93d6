package tensorlogit.oracle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes a small, dirty problem from a seed. */
final class Trials {
  /** What is wrong with the data. */
  private enum Dirt {
    PLAIN,
    TIMESTAMPS,
    YEAR_POWERS,
    NEAR_TOTAL,
    FAR_CELL,
    FAR_IN_ROW,
    FAR_IN_COLUMN,
    FAR_SCATTERED,
    DEPENDENT,
    ROUNDED_TOTAL,
    RARE_LEVEL,
    CONSTANT
  }

  private final SplittableRandom random;
  private final Set<Dirt> dirt = EnumSet.noneOf(Dirt.class);
  private final int present;
  private final int rows;
  private final List<double[]> columns = new ArrayList<>();

  /** What the labels depend on. Each has a deviation of about 1. */
  private final List<double[]> causes = new ArrayList<>();

  private final int[] labels;

  private Trials(long seed) {
    random = new SplittableRandom(seed);
    Dirt[] all = Dirt.values();
    dirt.add(chance(0.1) ? Dirt.FAR_CELL : all[random.nextInt(all.length)]);
    if (!dirt.contains(Dirt.PLAIN) && chance(0.15)) {
      dirt.add(all[random.nextInt(1, all.length)]);
    }
    present = chance(0.75) ? 2 : chance(0.85) ? 3 : 4;
    rows = random.nextInt(8, 24) + 8 * present;
    labels = new int[rows];
  }

  static Trial of(long seed) {
    Trials maker = new Trials(seed);
    SmallProblem problem = maker.problem();
    String kind =
        maker.dirt.stream()
            .map(each -> each.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .collect(Collectors.joining("+"));
    return new Trial(kind, problem, maker.route());
  }

  private boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  private double pick(double... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private double[] column(IntToDoubleFunction cell) {
    return IntStream.range(0, rows).mapToDouble(cell).toArray();
  }

  private double[] anyColumn() {
    return columns.get(random.nextInt(columns.size()));
  }

  private double[] cause() {
    causes.add(column(i -> random.nextGaussian()));
    return causes.get(causes.size() - 1);
  }

  private SmallProblem problem() {
    addNearDependencies();
    int wanted = random.nextInt(dirt.contains(Dirt.FAR_IN_ROW) ? 2 : 1, present == 2 ? 5 : 3);
    while (columns.size() < wanted) {
      addOrdinary();
    }
    drawLabels();
    addFarCells();
    boolean bounded = !dirt.contains(Dirt.ROUNDED_TOTAL) && chance(0.2);
    addRedundancies();
    if (dirt.contains(Dirt.RARE_LEVEL)) {
      addRareLevels();
    }
    boolean multinomial = present > 2 || chance(0.06);
    int absent = multinomial && chance(0.15) ? random.nextInt(present + 1) : present + 1;
    double[][] x = new double[rows][];
    Arrays.setAll(x, i -> columns.stream().mapToDouble(column -> column[i]).toArray());
    SmallProblem problem =
        new SmallProblem(
            x,
            Arrays.stream(labels).map(label -> label >= absent ? label + 1 : label).toArray(),
            weights(),
            absent <= present ? present + 1 : present,
            multinomial,
            chance(0.85),
            chance(0.5),
            chance(0.5) ? 0 : pick(1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1),
            chance(bounded ? 0.85 : 0.5) ? 0 : pick(0.5, 1, 1),
            null,
            null);
    return bounded ? withBounds(problem) : problem;
  }

  /** A measurement, a count, a flag, a long tail, or one that is mostly 0. */
  private void addOrdinary() {
    double[] z = cause();
    double scale = pick(1, 1, 1, 1e-3, 100, 1e5);
    double centre = pick(0, 0, 3, 50);
    columns.add(
        switch (random.nextInt(6)) {
          case 0 -> column(i -> Math.max(0, Math.rint(3 + 2 * z[i])));
          case 1 -> column(i -> z[i] > 0.3 ? 1 : 0);
          case 2 -> column(i -> scale * Math.exp(2 * z[i]));
          case 3 -> column(i -> z[i] > 0 ? scale * z[i] : 0);
          case 4 -> column(i -> Math.rint(100 * (centre + z[i])) / 100);
          default -> column(i -> scale * (centre + z[i]));
        });
  }

  private void addNearDependencies() {
    if (dirt.contains(Dirt.TIMESTAMPS)) {
      double perSecond = pick(1, 1, 1000);
      double span = pick(1e3, 1e5, 3e7);
      double apart = pick(2, 20, 600);
      double[] duration = cause();
      double[] start = column(i -> Math.rint(perSecond * (1.66e9 + span * random.nextDouble())));
      columns.add(start);
      columns.add(column(i -> start[i] + Math.rint(perSecond * apart * Math.abs(2 + duration[i]))));
    }
    if (dirt.contains(Dirt.YEAR_POWERS)) {
      double[] z = cause();
      double spread = pick(10, 20);
      double[] year = column(i -> Math.rint(2000 + spread * z[i]));
      causes.add(column(i -> (z[i] * z[i] - 1) / 2));
      for (int power : IntStream.rangeClosed(1, (int) pick(2, 3, present == 2 ? 4 : 3)).toArray()) {
        columns.add(column(i -> Math.pow(year[i], power)));
      }
    }
    if (dirt.contains(Dirt.NEAR_TOTAL)) {
      double size = pick(1, 1e3, 1e6);
      double share = pick(1e-4, 1e-6, 1e-7, 1e-8, 1e-9);
      double[] z = cause();
      double[] remainder = cause();
      double[] first = column(i -> size * Math.exp(z[i] / 2));
      double[] second = column(i -> size * random.nextDouble());
      columns.add(first);
      columns.add(second);
      columns.add(column(i -> first[i] + second[i] + size * share * remainder[i]));
    }
  }

  /** From a softmax, by Gumbel's trick. The first rows make sure that every class occurs. */
  private void drawLabels() {
    double strength = pick(0.3, 0.7, 0.7, 1.5, 4) / Math.sqrt(causes.size());
    double[] best = column(i -> Double.NEGATIVE_INFINITY);
    for (int k = 0; k < present; k++) {
      double level = chance(0.1) ? -2.5 : 0;
      double[] score = column(i -> level - Math.log(random.nextExponential()));
      for (double[] cause : causes) {
        double slope = strength * random.nextGaussian();
        Arrays.setAll(score, i -> score[i] + slope * cause[i]);
      }
      for (int i = 0; i < rows; i++) {
        labels[i] = i == k || (i >= present && score[i] > best[i]) ? k : labels[i];
        best[i] = Math.max(best[i], score[i]);
      }
    }
  }

  /** Either sign, so that a cell lies on its row's own side about half of the time. */
  private double farValue() {
    double size =
        switch (random.nextInt(4)) {
          case 0 -> pick(9999, 999999999, 2147483647, 1e15, 0x1p63, 3.4028235e38, 1e100);
          case 1 -> Math.pow(10, random.nextDouble(3, 100));
          default -> Math.pow(10, random.nextDouble(3, 20));
        };
    return chance(0.6) ? size : -size;
  }

  private void addFarCells() {
    // A code for "missing" is the same number wherever it stands.
    double code = farValue();
    boolean coded = chance(0.5);
    if (dirt.contains(Dirt.FAR_CELL)) {
      anyColumn()[random.nextInt(rows)] = code;
    }
    if (dirt.contains(Dirt.FAR_IN_ROW)) {
      int row = random.nextInt(rows);
      int first = random.nextInt(columns.size());
      for (int n = random.nextInt(2, 4); n > 0; n--) {
        columns.get((first + n) % columns.size())[row] = coded ? code : farValue();
      }
    }
    if (dirt.contains(Dirt.FAR_IN_COLUMN)) {
      double[] column = anyColumn();
      for (int n = random.nextInt(2, 4); n > 0; n--) {
        column[random.nextInt(rows)] = coded ? code : farValue();
      }
    }
    if (dirt.contains(Dirt.FAR_SCATTERED)) {
      for (int n = random.nextInt(2, 5); n > 0; n--) {
        anyColumn()[random.nextInt(rows)] = coded ? code : farValue();
      }
    }
  }

  private void addRedundancies() {
    if (dirt.contains(Dirt.DEPENDENT)) {
      double[] source = anyColumn();
      double[] level = column(i -> random.nextInt(3));
      switch (random.nextInt(3)) {
        case 0 -> {
          double factor = pick(1, -1, 0.5);
          columns.add(column(i -> factor * source[i]));
        }
        case 1 ->
            IntStream.range(0, 3).forEach(l -> columns.add(column(i -> level[i] == l ? 1 : 0)));
        default -> {
          columns.add(level);
          columns.add(column(i -> 32 + 9 * level[i]));
        }
      }
    }
    if (dirt.contains(Dirt.ROUNDED_TOTAL)) {
      double[] net = column(i -> random.nextInt(10_000) / 100.0);
      double[] tax = column(i -> random.nextInt(2_000) / 100.0);
      columns.addAll(List.of(net, tax, column(i -> net[i] + tax[i])));
    }
    if (dirt.contains(Dirt.CONSTANT)) {
      double value = pick(0, 1, 0.1, -7, 1e6);
      columns.add(random.nextInt(columns.size() + 1), column(i -> value));
    }
  }

  /** A level of a few rows: as a feature of its own, or as the baseline of two others. */
  private void addRareLevels() {
    double[] rare = new double[rows];
    double value = pick(1, 1, 1, -1, 0.01, 250);
    for (int n = random.nextInt(1, 5); n > 0; n--) {
      rare[random.nextInt(rows)] = value;
    }
    if (chance(0.7)) {
      columns.add(rare);
    } else {
      columns.add(column(i -> rare[i] == 0 && i % 2 == 0 ? 1 : 0));
      columns.add(column(i -> rare[i] == 0 && i % 2 == 1 ? 1 : 0));
    }
  }

  private double[] weights() {
    double scale = pick(1e-6, 1, 1, 1e6);
    return switch (random.nextInt(10)) {
      case 0 -> column(i -> random.nextInt(i < present ? 1 : 0, 5));
      case 1 -> column(i -> scale * random.nextDouble(0.1, 3));
      case 2 -> column(i -> Math.pow(10, random.nextDouble(-3, 3)));
      default -> column(i -> 1);
    };
  }

  private SmallProblem withBounds(SmallProblem problem) {
    int width = columns.size() + 1;
    double[][] lower = new double[problem.sets()][width];
    double[][] upper = new double[problem.sets()][width];
    double none = Double.POSITIVE_INFINITY;
    double[][] ranges = {
      {0, none},
      {0, none},
      {-none, 0},
      {-0.3, 0.5},
      {0.1, none},
      {-2, -0.2},
      {-none, 1},
      {0.25, 0.25}
    };
    for (int j = 0; j < width; j++) {
      boolean isIntercept = j == width - 1;
      double unit = isIntercept ? 1 : 1 / quartileRange(columns.get(j));
      double share = !isIntercept ? 0.6 : problem.intercept() ? 0.2 : 0;
      for (int set = 0; set < lower.length; set++) {
        double[] range =
            chance(share) ? ranges[random.nextInt(ranges.length)] : new double[] {-none, none};
        lower[set][j] = range[0] * unit;
        upper[set][j] = range[1] * unit;
      }
    }
    return problem.bounded(lower, upper);
  }

  private double quartileRange(double[] column) {
    double[] sorted = Arrays.stream(column).sorted().toArray();
    double range = sorted[3 * rows / 4] - sorted[rows / 4];
    return range > 0 ? range : 1;
  }

  private Trial.Route route() {
    int way = random.nextInt(20);
    return new Trial.Route(
        way < 2 ? "lbfgs" : way < 4 ? "newton" : "tensor",
        way == 4 || way == 5 ? OptionalInt.of(random.nextInt(1, 6)) : OptionalInt.empty(),
        way == 6 ? pick(1e-3, 1e-9) : 1e-6,
        chance(0.5),
        false,
        chance(0.35),
        (int) pick(1, 1, 2, 5));
  }
}
