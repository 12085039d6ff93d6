package tensorlogit.testing;

import java.util.List;
import java.util.stream.IntStream;

/** A model's metrics on rows, straight from their definitions. */
public record NaiveMetrics(Rows rows, double[][] coefficients) {

  private double[] logs(Rows.Example row) {
    return NaiveObjective.logProbabilities(coefficients, row);
  }

  private double weight() {
    return rows.examples().stream().mapToDouble(Rows.Example::weight).sum();
  }

  /** No probability counts as less than 1e-15, as in MLlib. */
  public double logLoss() {
    return rows.examples().stream()
            .mapToDouble(e -> -e.weight() * Math.max(Math.log(1e-15), logs(e)[(int) e.label()]))
            .sum()
        / weight();
  }

  public double accuracy() {
    return rows.examples().stream()
            .filter(
                e -> {
                  double[] logs = logs(e);
                  return IntStream.range(0, logs.length)
                      .allMatch(k -> logs[k] <= logs[(int) e.label()]);
                })
            .mapToDouble(Rows.Example::weight)
            .sum()
        / weight();
  }

  /** The share of pairs in the right order, as a mean over the classes. */
  public double areaUnderRoc() {
    List<double[]> logs = rows.examples().stream().map(this::logs).toList();
    return IntStream.range(0, logs.get(0).length)
        .mapToDouble(k -> area(logs, k))
        .average()
        .orElseThrow();
  }

  private double area(List<double[]> logs, int k) {
    double ordered = 0;
    double pairs = 0;
    for (int i = 0; i < logs.size(); i++) {
      for (int j = 0; j < logs.size() && rows.examples().get(i).label() == k; j++) {
        if (rows.examples().get(j).label() != k) {
          double weight = rows.examples().get(i).weight() * rows.examples().get(j).weight();
          pairs += weight;
          ordered += weight * (1 + Math.signum(logs.get(i)[k] - logs.get(j)[k])) / 2;
        }
      }
    }
    return ordered / pairs;
  }
}
