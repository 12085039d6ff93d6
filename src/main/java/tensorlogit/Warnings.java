package tensorlogit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Limits;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.logistic.Solution;
import tensorlogit.logistic.spec.ModelSpec;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.logistic.spec.SolverSpec;
import tensorlogit.optimize.Status;

/** Puts what a user should know about a fit into sentences, each with its remedy. */
record Warnings(
    Solution solution,
    DataSummary data,
    ModelSpec model,
    SolverSpec solver,
    List<String> features,
    List<String> classes,
    List<String> separating) {

  private static final int NAMES_SHOWN = 8;

  List<String> all() {
    List<String> sentences = new ArrayList<>();
    addStop(sentences);
    Object needed = solution.ran().details().get("lipschitzNeeded");
    if (needed != null) {
      sentences.add(
          "The given Lipschitz constant is not valid, since a step needed %s, so the method's guarantees do not hold: raise lipschitz, unset it, or set adaptiveLipschitz."
              .formatted(needed));
    }
    addSeparation(sentences);
    addClasses(sentences);
    addFeatures(sentences);
    return sentences;
  }

  private void addStop(List<String> sentences) {
    String gap =
        solution.gapBound().isPresent()
            ? String.format(
                Locale.ROOT,
                "at most %.1e above the optimal objective",
                solution.gapBound().getAsDouble())
            : "at an unknown distance from the optimum";
    if (solution.status() == Status.ITERATION_LIMIT) {
      sentences.add(
          "The fit stopped at the limit of %s iterations, %s: raise maxIter%s."
              .formatted(
                  solution.last().iteration(),
                  gap,
                  !solver.method().isFromPaper()
                      ? ""
                      : ", set adaptiveLipschitz, or use the method 'tensor'"));
    } else if (solution.status() == Status.STALLED) {
      sentences.add(
          "The fit stalled after %s iterations, %s: %s."
              .formatted(solution.last().iteration(), gap, remediesForStall()));
    } else if (solution.findings().mayBeSeparated()) {
      sentences.add(
          "The steps became small, but nothing proves that "
              + (solution.findings().separatedRows() > 0
                  ? "no more rows are separated"
                  : "an optimum exists")
              + ", and some coefficients may be arbitrary: "
              + (model.penalisesAll()
                  ? "remove the classes without rows."
                  : penaltyAdvice() + "."));
    }
  }

  /** Each remedy is one that this fit can take. */
  private String remediesForStall() {
    String data =
        "look for features with extreme values or nearly equal to a sum of others, and repair or drop them";
    if (solver.firth()) {
      return data;
    }
    return (solver.method() == SolverMethod.TENSOR ? "" : "use the method 'tensor', ")
        + data
        + (model.bounds() == null ? "" : ", widen the bounds")
        + (model.isPenalised() ? ", or raise regParam" : ", or set regParam");
  }

  private String penaltyAdvice() {
    if (model.isPartlyPenalised()) {
      return "give the unpenalised features a penalty factor above 0";
    }
    boolean firthFits =
        !model.multinomial()
            && model.bounds() == null
            && solver.method() == SolverMethod.TENSOR
            && data.occurring().length < Limits.HESSIAN;
    return firthFits ? "set regParam or firth" : "set regParam";
  }

  private void addSeparation(List<String> sentences) {
    Solution.Findings found = solution.findings();
    if (found.separatedRows() == 0) {
      return;
    }
    String cause =
        found.separatedFeatures().isEmpty()
            ? "the intercept"
            : listed(IntStream.range(0, separating.size()).boxed().toList(), separating);
    String rows =
        found.completeSeparation()
            ? "Complete separation: all %s rows are predicted perfectly"
            : model.multinomial()
                ? "Quasi-separation: in %s rows a class is ruled out entirely"
                : "Quasi-separation: %s rows are predicted perfectly";
    sentences.add(
        rows.formatted(found.separatedRows())
            + " by %s, so no finite optimum exists, and the coefficients involved are finite stand-ins: %s."
                .formatted(
                    cause,
                    found.separatedFeatures().isEmpty()
                        ? "check the label column, or bound the intercepts on both sides"
                        : penaltyAdvice()));
  }

  private void addClasses(List<String> sentences) {
    List<Integer> present =
        IntStream.range(0, data.labels()).filter(k -> data.classWeight(k) > 0).boxed().toList();
    List<Integer> absent =
        IntStream.range(0, model.classes()).filter(k -> data.classWeight(k) == 0).boxed().toList();
    if (present.size() == 1) {
      sentences.add(
          "Every row has the label %s, so the model learns nothing about any other: check the label column."
              .formatted(listed(present, classes)));
    } else if (!absent.isEmpty()) {
      sentences.add(
          "No row has the class %s, which keeps its place in the model%s: number the classes from 0 to be rid of it."
              .formatted(
                  listed(absent, classes),
                  model.fitIntercept() ? " with a probability of about 0" : ""));
    }
  }

  private void addFeatures(List<String> sentences) {
    List<List<Integer>> groups = solution.findings().collinearFeatures();
    if (!groups.isEmpty()) {
      String named =
          groups.stream()
              .limit(3)
              .map(group -> "(" + listed(group, features) + ")")
              .collect(Collectors.joining(", "));
      sentences.add(
          "Collinear features: %s%s. The data cannot tell their effects apart, so %s: drop one of each dependency to estimate the others."
              .formatted(
                  named,
                  groups.size() > 3 ? " and " + (groups.size() - 3) + " more groups" : "",
                  model.isMaximumLikelihood()
                          || (model.bounds() == null
                              && groups.stream().flatMap(List::stream).noneMatch(model::penalises))
                      ? "the solution of least norm is returned"
                      : "the penalty or the bounds share them out"));
    }
    List<Integer> constant =
        IntStream.of(data.occurring())
            .filter(j -> data.least(j) == data.greatest(j) && data.least(j) != 0)
            .boxed()
            .toList();
    if (!constant.isEmpty()) {
      sentences.add(
          "Constant features get the coefficient 0%s: %s. %s."
              .formatted(
                  model.bounds() == null
                      ? ", as in MLlib"
                      : ", or the nearest that their bounds allow",
                  listed(constant, features),
                  model.fitIntercept()
                      ? "They can be dropped"
                      : "Use fitIntercept for a constant term"));
    }
  }

  static String listed(List<Integer> indexes, List<String> names) {
    String shown =
        indexes.stream()
            .limit(NAMES_SHOWN)
            .map(i -> "'" + names.get(i) + "'")
            .collect(Collectors.joining(", "));
    return indexes.size() > NAMES_SHOWN
        ? shown + " and " + (indexes.size() - NAMES_SHOWN) + " more"
        : shown;
  }

  /** Why the fit has no standard errors, given that it has none. */
  String whyNoInference() {
    if (model.isPenalised()) {
      return "A penalty biases the estimates, so their standard errors and p-values would mislead:"
          + " set regParam to 0 for them.";
    }
    if (model.bounds() != null) {
      return "Bounded estimates are not normally distributed, so they have no standard errors.";
    }
    if (solution.status().stoppedShort()) {
      return "The fit did not converge, so it has no standard errors.";
    }
    if (solution.findings().completeSeparation() || solution.objective() == 0) {
      return "Every row is predicted perfectly, so no coefficient has a standard error.";
    }
    return solver.inference()
        ? "There are too many coefficients for the Hessian that standard errors need."
        : "Standard errors cost one more Hessian: set inference to true for them.";
  }
}
