package tensorlogit.report;

import static tensorlogit.report.Numbers.grouped;
import static tensorlogit.report.Numbers.significant;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.Coefficient;
import tensorlogit.FitReport;

/** The coefficients that a person gets to see, and their cells, not yet escaped. */
final class CoefficientTable {
  private static final int LONGEST_NAME = 60;

  private final FitReport report;
  private final List<Coefficient> rows;

  /** Beyond {@code limit} coefficients it keeps the intercepts and the strongest of the rest. */
  CoefficientTable(FitReport report, int limit) {
    this.report = report;
    List<Coefficient> all = report.coefficients();
    PriorityQueue<Integer> kept =
        new PriorityQueue<>(
            Comparator.<Integer>comparingDouble(i -> strength(report, i))
                .thenComparing(Comparator.reverseOrder()));
    for (int i = 0; i < all.size(); i++) {
      if (isOfReference(report, all, i)) {
        continue;
      }
      kept.add(i);
      if (kept.size() > limit) {
        kept.remove();
      }
    }
    rows = kept.stream().sorted().map(all::get).toList();
  }

  /** A reference class's own lines are all 0, and tables leave them out. */
  static boolean isOfReference(FitReport report, List<Coefficient> all, int line) {
    Integer reference = report.referenceClass();
    return reference != null && all.get(line).classIndex() == reference;
  }

  List<Coefficient> rows() {
    return rows;
  }

  boolean hasInference() {
    return report.whyNoInference() == null;
  }

  /** The columns of names, which come before those of numbers. */
  List<String> nameHeaders() {
    return report.multinomial() ? List.of("Class", "Term") : List.of("Term");
  }

  List<String> names(Coefficient row) {
    return report.multinomial()
        ? List.of(report.classes().get(row.classIndex()), row.term())
        : List.of(row.term());
  }

  List<String> numberHeaders() {
    return hasInference()
        ? List.of(
            "Estimate", "Std. Error", "z value", "Pr(>|z|)", "", "Odds ratio", "2.5 %", "97.5 %")
        : List.of("Estimate", "Odds ratio");
  }

  List<String> numbers(Coefficient row) {
    String estimate = significant(row.estimate(), 6);
    String oddsRatio = significant(row.oddsRatio(), 4);
    return hasInference()
        ? List.of(
            estimate,
            significant(row.standardError(), 5),
            Numbers.decimals(row.z(), 2),
            Numbers.pValue(row.pValue()),
            stars(row.pValue()),
            oddsRatio,
            significant(exp(row.lower()), 4),
            significant(exp(row.upper()), 4))
        : List.of(estimate, oddsRatio);
  }

  /** Sentences on how to read the table. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    String whyNoInference = report.whyNoInference();
    if (whyNoInference != null) {
      notes.add(whyNoInference);
    } else {
      if (!report.covarianceType().equals("model")) {
        notes.add("Standard errors and tests are " + Summary.errors(report) + ".");
      }
      notes.add("Stars: *** p < 0.001, ** p < 0.01, * p < 0.05, . p < 0.1.");
      notes.add("2.5 % and 97.5 % are the ends of the odds ratio's 95% Wald interval.");
      if (rows.stream().anyMatch(row -> row.standardError() == null)) {
        notes.add("NA: the data does not determine this coefficient.");
      }
    }
    Integer reference = report.referenceClass();
    if (report.multinomial() && reference != null) {
      notes.add(
          "Each class's estimates are log-odds against \"%s\"."
              .formatted(report.classes().get(reference)));
    } else if (report.multinomial()) {
      notes.add("No class is the baseline: compare two classes by their estimates' difference.");
    }
    omission().ifPresent(notes::add);
    return notes;
  }

  /** A sentence on what was left out, if anything was. */
  Optional<String> omission() {
    List<Coefficient> all = report.coefficients();
    long lines = IntStream.range(0, all.size()).filter(i -> !isOfReference(report, all, i)).count();
    if (rows.size() == lines) {
      return Optional.empty();
    }
    return Optional.of(
        "Showing the %s of %s coefficients (%s not zero) with the largest %s. The model has them all."
            .formatted(
                grouped(rows.size()),
                grouped(lines),
                grouped(all.stream().filter(row -> row.estimate() != 0).count()),
                hasInference() ? "|z|" : "magnitude"));
  }

  /** A name that is short enough for a cell. */
  static String name(String name) {
    return Escape.shortened(name, LONGEST_NAME);
  }

  static @Nullable Double exp(@Nullable Double value) {
    return value == null ? null : Math.exp(value);
  }

  private static double strength(FitReport report, int index) {
    if (report.hasIntercept() && index % (report.features().size() + 1) == 0) {
      return Double.POSITIVE_INFINITY;
    }
    Coefficient row = report.coefficients().get(index);
    Double z = row.z();
    return report.whyNoInference() != null ? Math.abs(row.estimate()) : z == null ? 0 : Math.abs(z);
  }

  private static String stars(@Nullable Double p) {
    if (p == null || !(p < 0.1)) {
      return "";
    }
    return p < 0.001 ? "***" : p < 0.01 ? "**" : p < 0.05 ? "*" : ".";
  }
}
