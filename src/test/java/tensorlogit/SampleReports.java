package tensorlogit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TracePoint;

/** Made-up reports, for testing how reports are shown without fitting anything. */
public final class SampleReports {
  public static final String NO_INFERENCE = "A penalised fit has no standard errors.";

  private SampleReports() {}

  /** Feature j, from 1, has the estimate j / 2 and the standard error 0.25. */
  public static FitReport binomial(List<String> features) {
    return report(Status.CONVERGED, List.of("no", "yes"), features, -1, true);
  }

  /** As {@link #binomial}, with the estimates of class k times k - 1. */
  public static FitReport multinomial(List<String> classes, List<String> features) {
    return report(Status.CONVERGED, classes, features, -1, true);
  }

  /** Its first feature separates, and has no standard error. */
  public static FitReport separated(List<String> features, double intercept) {
    return report(Status.SEPARATED, List.of("no", "yes"), features, intercept, true);
  }

  /** A penalised fit that ran out of iterations. */
  public static FitReport wide(int width) {
    List<String> features = IntStream.range(0, width).mapToObj(j -> "f" + j).toList();
    return report(Status.ITERATION_LIMIT, List.of("no", "yes"), features, -1, false);
  }

  private static FitReport report(
      Status status,
      List<String> classes,
      List<String> features,
      double intercept,
      boolean inference) {
    boolean multinomial = classes.size() > 2;
    boolean separated = status == Status.SEPARATED;
    List<Coefficient> rows = new ArrayList<>();
    for (int k = multinomial ? 0 : 1; k < classes.size(); k++) {
      int sign = multinomial ? k - 1 : 1;
      rows.add(row(Coefficient.INTERCEPT, k, sign * intercept, inference && !separated));
      for (int j = 0; j < features.size(); j++) {
        rows.add(
            row(features.get(j), k, sign * (j + 1) / 2.0, inference && !(separated && j == 0)));
      }
    }
    return new FitReport(
        new FitReport.Parts(
            status,
            new SolverUsed("tensor", 3, "portable", Map.of("lipschitz", 0.125)),
            1200,
            1200,
            classes,
            multinomial,
            true,
            features,
            0.5,
            inference ? 1.21e-12 : null,
            rows,
            inference ? covariance(rows) : null,
            inference ? null : NO_INFERENCE,
            inference ? new FitStatistics(1200, 1600, 3, 1206, 1221.27) : null,
            separated
                ? new Diagnosis(13, false, features.subList(0, 1), List.of(features))
                : new Diagnosis(0, false, List.of(), List.of()),
            new FitCost(2, 2, 5, 3, 6, 9600, 0.25),
            List.of(
                new TracePoint(0, 0.69, Double.POSITIVE_INFINITY, 0, 1, 1, 0.1),
                new TracePoint(1, 0.51, 0.1, 1, 3, 2, 0.15),
                new TracePoint(2, 0.5, 1e-7, 2, 5, 3, 0.2)),
            separated ? List.of(features.get(0) + " separates the classes.") : List.of()));
  }

  private static Coefficient row(String term, int k, double estimate, boolean inferred) {
    return inferred
        ? new Coefficient(
            term, k, estimate, 0.25, 4 * estimate, 0.004, estimate - 0.49, estimate + 0.49)
        : new Coefficient(term, k, estimate, null, null, null, null, null);
  }

  private static double[][] covariance(List<Coefficient> rows) {
    double[][] covariance = new double[rows.size()][rows.size()];
    for (int i = 0; i < covariance.length; i++) {
      covariance[i][i] = rows.get(i).standardError() == null ? Double.NaN : 0.0625;
    }
    return covariance;
  }
}
