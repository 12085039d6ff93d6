package tensorlogit.report;

import static java.util.stream.Collectors.joining;
import static tensorlogit.report.Numbers.count;
import static tensorlogit.report.Numbers.decimals;
import static tensorlogit.report.Numbers.grouped;
import static tensorlogit.report.Numbers.significant;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import tensorlogit.Diagnosis;
import tensorlogit.FitCost;
import tensorlogit.FitReport;
import tensorlogit.FitStatistics;
import tensorlogit.SolverUsed;
import tensorlogit.Tuning;

/** A report's facts in words, not yet escaped, for the text and the page to share. */
final class Summary {
  private static final int MOST_NAMES = 20;
  private static final int MOST_GROUPS = 10;

  static final String TRAINING_FIGURES =
      "The objective, and any deviance, AIC and BIC, are training figures: of rows that the model has seen.";

  record Fact(String name, String value) {}

  private Summary() {}

  /**
   * The verdict for a display that lists no facts. The optimum is never claimed without its bound.
   */
  static String verdict(FitReport report) {
    Verdict verdict = Verdict.of(report);
    return verdict.sentence()
        + (verdict.showsOptimum() ? " Certificate: " + verdict.certificate() + "." : "");
  }

  static List<Fact> facts(FitReport report) {
    List<Fact> facts = new ArrayList<>();
    facts.add(new Fact("Model", model(report)));
    String offset = report.offsetColumn();
    if (offset != null) {
      facts.add(
          new Fact(
              "Offset",
              "\"%s\" is added to the log-odds".formatted(CoefficientTable.name(offset))));
    }
    if (report.hasTuning()) {
      facts.add(new Fact("Penalty", penalty(report.tuning())));
    }
    List<String> factors =
        penaltyFactors(report).entrySet().stream()
            .map(one -> significant(one.getValue(), 3) + " for " + one.getKey())
            .toList();
    if (!factors.isEmpty()) {
      facts.add(new Fact("Factors", "the penalty times " + names(factors)));
    }
    facts.add(new Fact("Objective", significant(report.objective(), 13)));
    facts.add(new Fact("Certificate", Verdict.of(report).certificate()));
    addDiagnosis(facts, report);
    FitStatistics fit = report.statistics();
    if (fit != null) {
      facts.add(
          new Fact(
              "Deviance",
              "%s with %s (null deviance %s)"
                  .formatted(
                      decimals(fit.deviance(), 3),
                      count(fit.rank(), "parameter"),
                      decimals(fit.nullDeviance(), 3))));
      if (!report.fractional()) {
        facts.add(new Fact("AIC, BIC", decimals(fit.aic(), 3) + ", " + decimals(fit.bic(), 3)));
      }
    }
    if (report.whyNoInference() == null && !report.covarianceType().equals("model")) {
      facts.add(new Fact("Errors", errors(report)));
    }
    facts.add(new Fact("Method", method(report.solver())));
    facts.add(new Fact("Cost", cost(report.cost())));
    return facts;
  }

  /** Of a fit with robust or clustered errors. */
  static String errors(FitReport report) {
    String column = report.clusterColumn();
    return column == null
        ? "robust (HC0)"
        : "clustered by \"%s\" (%s)"
            .formatted(CoefficientTable.name(column), count(report.clusters(), "cluster"));
  }

  /** Those that are not 1, by feature. */
  static Map<String, Double> penaltyFactors(FitReport report) {
    Map<String, Double> factors = new LinkedHashMap<>();
    for (int j = 0; j < report.penaltyFactors().size(); j++) {
      if (report.penaltyFactors().get(j) != 1) {
        factors.put(report.features().get(j), report.penaltyFactors().get(j));
      }
    }
    return factors;
  }

  private static String outcome(FitReport report) {
    List<String> classes = report.classes();
    String trials = report.trialsColumn();
    if (trials != null) {
      return "log-odds of a success, out of \"%s\" trials".formatted(CoefficientTable.name(trials));
    }
    if (report.fractional()) {
      return "log-odds of a share";
    }
    int reference = Objects.requireNonNullElse(report.referenceClass(), 0);
    return !report.multinomial() && classes.size() == 2
        ? "log-odds of \"%s\" against \"%s\""
            .formatted(classes.get(1 - reference), classes.get(reference))
        : "%s (%s)".formatted(count(classes.size(), "class"), names(classes));
  }

  private static String model(FitReport report) {
    String weight =
        report.weightSum() == report.rows()
            ? ""
            : " of total weight " + significant(report.weightSum(), 7);
    return "%s, from %s%s and %s"
        .formatted(
            outcome(report),
            count(report.rows(), "row"),
            weight,
            count(report.features().size(), "feature"));
  }

  private static String penalty(Tuning tuning) {
    return "regParam %s, elasticNetParam %s: %s %s of %s, in %s-fold cross-validation"
        .formatted(
            significant(tuning.regParams()[tuning.best()], 4),
            significant(tuning.elasticNetParams()[tuning.best()], 3),
            tuning.rule().equals("best")
                ? "the best"
                : "the strongest within one standard error of the best",
            tuning.metric(),
            count(tuning.regParams().length, "candidate"),
            tuning.numFolds());
  }

  /** The report's own and these, the rows that tell most about new ones first. */
  static List<Performance> performances(FitReport report, List<Performance> more) {
    return Stream.concat(Performance.in(report).stream(), more.stream())
        .sorted(Comparator.comparing(Performance::source))
        .toList();
  }

  private static void addDiagnosis(List<Fact> facts, FitReport report) {
    Diagnosis diagnosis = report.diagnosis();
    if (diagnosis.separatedRows() > 0) {
      List<String> features = diagnosis.separatedFeatures();
      facts.add(
          new Fact(
              "Separation",
              "%s, in %s of %s%s"
                  .formatted(
                      diagnosis.completeSeparation() ? "complete" : "quasi-complete",
                      grouped(diagnosis.separatedRows()),
                      count(report.rows(), "row"),
                      features.isEmpty() ? "" : ", by " + names(features))));
    }
    List<List<String>> groups = diagnosis.collinearFeatures();
    groups.stream().limit(MOST_GROUPS).forEach(g -> facts.add(new Fact("Collinear", names(g))));
    if (groups.size() > MOST_GROUPS) {
      facts.add(new Fact("Collinear", "and " + count(groups.size() - MOST_GROUPS, "more group")));
    }
  }

  private static String method(SolverUsed solver) {
    return "%s, order %s, %s kernel".formatted(solver.method(), solver.order(), solver.kernel())
        + solver.details().entrySet().stream()
            .map(
                detail ->
                    "; %s %s"
                        .formatted(
                            detail.getKey(),
                            detail.getValue() instanceof Double number
                                ? significant(number, 4)
                                : detail.getValue()))
            .collect(joining());
  }

  private static String cost(FitCost cost) {
    return "%s, %s (%s with a Hessian), %s, %s s"
        .formatted(
            count(cost.iterations(), "iteration"),
            count(cost.passes(), "pass"),
            grouped(cost.hessianPasses()),
            count(cost.sparkJobs(), "Spark job"),
            decimals(cost.seconds(), 2));
  }

  private static String names(List<String> names) {
    int rest = names.size() - MOST_NAMES;
    return names.stream().limit(MOST_NAMES).map(CoefficientTable::name).collect(joining(", "))
        + (rest > 0 ? " and " + grouped(rest) + " more" : "");
  }
}
