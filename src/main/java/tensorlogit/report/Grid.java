package tensorlogit.report;

import static tensorlogit.report.Numbers.decimals;
import static tensorlogit.report.Numbers.grouped;
import static tensorlogit.report.Numbers.significant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tensorlogit.TermTest;
import tensorlogit.Tuning;

/**
 * A small table, for the text and the page to share.
 *
 * @param rows the headers first. A column without a header holds remarks.
 * @param nameColumns so many columns hold words, and the rest numbers
 */
record Grid(List<List<String>> rows, int nameColumns) {

  boolean isNumeric(int column) {
    return column >= nameColumns && !rows.get(0).get(column).isEmpty();
  }

  static Grid candidates(Tuning tuning) {
    double[] regParams = tuning.regParams();
    double[] shares = tuning.elasticNetParams();
    double[] means = tuning.meanMetrics();
    double[] errors = tuning.standardErrors();
    int[] nonZeros = tuning.nonZeros();
    boolean[] converged = tuning.converged();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("regParam", "elasticNetParam", tuning.metric(), "Std. error", "Non-zeros", ""));
    for (int i = 0; i < means.length; i++) {
      String remark = (i == tuning.best() ? " chosen" : "") + (converged[i] ? "" : " (no optimum)");
      rows.add(
          List.of(
              significant(regParams[i], 4),
              significant(shares[i], 3),
              decimals(means[i], 6),
              decimals(errors[i], 6),
              grouped(nonZeros[i]),
              remark));
    }
    return new Grid(rows, 0);
  }

  static Grid termTests(List<TermTest> tests) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("Column", "Wald Chisq", "Df", "Pr(>Chisq)"));
    for (TermTest test : tests) {
      rows.add(
          List.of(
              CoefficientTable.name(Escape.printable(test.column())),
              significant(test.chiSquare(), 6),
              grouped(test.degreesOfFreedom()),
              Numbers.pValue(test.pValue())));
    }
    return new Grid(rows, 1);
  }

  static Grid figures(List<Performance> all) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("Judged on", "Rows", "Log loss", "Accuracy", "ROC AUC", "Calibration error"));
    for (Performance one : all) {
      rows.add(
          List.of(
              one.source().label + " rows",
              grouped(one.rows()),
              decimals(one.logLoss(), 6),
              decimals(one.accuracy(), 6),
              decimals(one.auc(), 6),
              decimals(one.calibrationError(), 4)));
    }
    return new Grid(rows, 1);
  }

  static Grid calibration(ClassCurves curves) {
    Stream<String> groups =
        IntStream.rangeClosed(1, curves.predicted().length).mapToObj(Integer::toString);
    return new Grid(
        List.of(
            Stream.concat(Stream.of("Group"), groups).toList(),
            shares("predicted", curves.predicted()),
            shares("observed", curves.observed())),
        1);
  }

  private static List<String> shares(String name, double[] values) {
    return Stream.concat(Stream.of(name), Arrays.stream(values).mapToObj(v -> decimals(v, 3)))
        .toList();
  }
}
