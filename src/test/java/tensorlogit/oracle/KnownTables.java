package tensorlogit.oracle;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import tensorlogit.testing.SharedData;

/** Tables whose answers are known from elsewhere. Each row is a label and then the features. */
final class KnownTables {
  private KnownTables() {}

  /** Two groups of four, with the intercept -ln 3 and the slope 2 ln 3. */
  static double[][] twoGroups() {
    return new double[][] {{1, 0}, {0, 0}, {0, 0}, {0, 0}, {1, 1}, {1, 1}, {1, 1}, {0, 1}};
  }

  /** Admissions on gre, gpa and rank, with the second row's gpa replaced. */
  static double[][] admissionsWithGpa(double gpa) {
    double[][] rows = admissions();
    rows[1][2] = gpa;
    return rows;
  }

  static double[][] admissions() {
    return numbers(SharedData.data("binary.csv"));
  }

  static double[][] endometrial() {
    return labelFirst(numbers(SharedData.data("endometrial.csv")));
  }

  /** Two timestamps, seconds apart. */
  static double[][] startAndEnd() {
    return labelFirst(numbers(SharedData.data("../cases/start-end.csv")));
  }

  /** 60 rows of 30 features, and a third class with one row. */
  static double[][] oneRowClass() {
    return labelFirst(numbers(SharedData.data("../cases/one-row-class.csv")));
  }

  static double[][] threeClasses() {
    return Arrays.stream(lines(SharedData.data("../cases/three-classes.csv")))
        .map(
            cells ->
                new double[] {
                  cells[2].equals("bus") ? 0 : cells[2].equals("car") ? 1 : 2,
                  Double.parseDouble(cells[0]),
                  Double.parseDouble(cells[1])
                })
        .toArray(double[][]::new);
  }

  private static double[][] labelFirst(double[][] rows) {
    return Arrays.stream(rows)
        .map(
            r ->
                IntStream.range(0, r.length)
                    .mapToDouble(j -> r[(j + r.length - 1) % r.length])
                    .toArray())
        .toArray(double[][]::new);
  }

  private static double[][] numbers(Path file) {
    return Arrays.stream(lines(file))
        .map(cells -> Arrays.stream(cells).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  private static String[][] lines(Path file) {
    try {
      return Files.readAllLines(file).stream()
          .skip(1)
          .map(line -> line.split(",", -1))
          .toArray(String[][]::new);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
