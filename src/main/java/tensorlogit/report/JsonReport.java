package tensorlogit.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tensorlogit.Coefficient;
import tensorlogit.FitReport;
import tensorlogit.FitStatistics;
import tensorlogit.TermTest;
import tensorlogit.Tuning;
import tensorlogit.Version;
import tensorlogit.optimize.TracePoint;

/**
 * A report as one JSON object, on one line of ASCII. JSON has no infinite numbers, so those are the
 * strings {@code "Infinity"} and {@code "-Infinity"}; what does not exist is null.
 */
public final class JsonReport {
  /** The covariance grows as the square: at this size it is about a megabyte. */
  private static final int MOST_COVARIANCE_ROWS = 200;

  private static final ObjectMapper MAPPER =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private final FitReport report;
  private final List<String> terms;
  private final Map<String, @Nullable Object> json = new LinkedHashMap<>();

  private JsonReport(FitReport report) {
    this.report = report;
    terms = distinctTerms(report);
    putVerdict();
    putCoefficients();
    putChoices();
    putStatistics();
    putDiagnosis();
    putCost();
    json.put("tuning", report.hasTuning() ? tuning(report.tuning()) : null);
    json.put("warnings", report.warnings());
    json.put("version", Version.current());
  }

  public static String of(FitReport report) {
    return of(report, Map.of());
  }

  /** With more keys, each of which replaces the report's key of the same name. */
  public static String of(FitReport report, Map<String, ?> moreKeys) {
    Map<String, @Nullable Object> json = new JsonReport(report).json;
    json.putAll(moreKeys);
    return write(json);
  }

  /** The covariance alone, at any size: an array of rows, or null. */
  public static String covariance(FitReport report) {
    return write(rows(report.covariance()));
  }

  private void putVerdict() {
    json.put("status", report.status().label());
    json.put("method", report.solver().method());
    json.put("order", report.solver().order());
    json.put("kernel", report.solver().kernel());
    json.put("solverDetails", report.solver().details());
    json.put("rows", report.rows());
    json.put("weightSum", report.weightSum());
    json.put("classes", report.classes());
    json.put("multinomial", report.multinomial());
    json.put("hasIntercept", report.hasIntercept());
    json.put("objective", number(report.objective()));
    json.put("gapBound", number(report.gapBound()));
  }

  private void putCoefficients() {
    json.put(
        "intercept",
        report.hasIntercept()
            ? byClass(0, row -> number(row.estimate()))
            : report.multinomial() ? new double[report.classes().size()] : (Object) 0.0);
    json.put("coefficients", byTerm(report.hasIntercept() ? 1 : 0, row -> number(row.estimate())));
    json.put("standardErrors", inferred(row -> number(row.standardError())));
    json.put("zValues", inferred(row -> number(row.z())));
    json.put("pValues", inferred(row -> number(row.pValue())));
    json.put(
        "confidenceIntervals",
        inferred(row -> row.lower() == null ? null : Arrays.asList(row.lower(), row.upper())));
    json.put("oddsRatios", inferred(row -> number(row.oddsRatio())));
    boolean small = report.coefficients().size() <= MOST_COVARIANCE_ROWS;
    json.put("covariance", small ? rows(report.covariance()) : null);
    json.put("whyNoInference", report.whyNoInference());
  }

  private void putChoices() {
    Integer reference = report.referenceClass();
    json.put("offset", report.offsetColumn());
    json.put("trials", report.trialsColumn());
    json.put("fractional", report.fractional());
    json.put("penaltyFactors", Summary.penaltyFactors(report));
    json.put("referenceClass", reference == null ? null : report.classes().get(reference));
    json.put("covarianceType", report.covarianceType());
    json.put("cluster", report.clusterColumn());
    json.put("clusters", report.clusters() == 0 ? null : report.clusters());
    Map<String, Object> tests = new LinkedHashMap<>();
    for (TermTest test : report.termTests()) {
      Map<String, @Nullable Object> one = new LinkedHashMap<>();
      one.put("chiSquare", number(test.chiSquare()));
      one.put("degreesOfFreedom", test.degreesOfFreedom());
      one.put("pValue", number(test.pValue()));
      tests.put(test.column(), one);
    }
    json.put("termTests", tests);
  }

  private void putStatistics() {
    FitStatistics fit = report.statistics();
    json.put("deviance", fit == null ? null : number(fit.deviance()));
    json.put("nullDeviance", fit == null ? null : number(fit.nullDeviance()));
    json.put("rank", fit == null ? null : fit.rank());
    json.put("aic", fit == null ? null : number(fit.aic()));
    json.put("bic", fit == null ? null : number(fit.bic()));
  }

  private void putDiagnosis() {
    json.put("separatedRows", report.diagnosis().separatedRows());
    json.put("completeSeparation", report.diagnosis().completeSeparation());
    json.put("separatedFeatures", report.diagnosis().separatedFeatures());
    json.put("collinearFeatures", report.diagnosis().collinearFeatures());
  }

  private void putCost() {
    json.put("iterations", report.cost().iterations());
    json.put("tensorSteps", report.cost().tensorSteps());
    json.put("passes", report.cost().passes());
    json.put("hessianPasses", report.cost().hessianPasses());
    json.put("sparkJobs", report.cost().sparkJobs());
    json.put("cachedBytes", report.cost().cachedBytes());
    json.put("seconds", report.cost().seconds());
    json.put("trace", report.trace().stream().map(JsonReport::point).toList());
  }

  private Map<String, @Nullable Object> tuning(Tuning tuning) {
    Map<String, @Nullable Object> part = new LinkedHashMap<>();
    part.put("metric", tuning.metric());
    part.put("rule", tuning.rule());
    part.put("numFolds", tuning.numFolds());
    part.put("regParams", tuning.regParams());
    part.put("elasticNetParams", tuning.elasticNetParams());
    part.put("meanMetrics", numbers(tuning.meanMetrics()));
    part.put("standardErrors", numbers(tuning.standardErrors()));
    part.put("foldMetrics", rows(tuning.foldMetrics()));
    part.put("nonZeros", tuning.nonZeros());
    part.put("converged", tuning.converged());
    part.put("best", tuning.best());
    part.put("heldOut", figures(Performance.in(report).get(0)));
    return part;
  }

  /** As a value for one of the further keys. */
  public static Map<String, @Nullable Object> figures(Performance performance) {
    Map<String, @Nullable Object> part = new LinkedHashMap<>();
    part.put("rows", performance.rows());
    part.put("logLoss", number(performance.logLoss()));
    part.put("accuracy", number(performance.accuracy()));
    part.put("auc", number(performance.auc()));
    part.put("calibrationError", number(performance.calibrationError()));
    return part;
  }

  private static Map<String, @Nullable Object> point(TracePoint point) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("iteration", point.iteration());
    json.put("objective", number(point.objective()));
    json.put("decrement", Double.isFinite(point.decrement()) ? point.decrement() : null);
    json.put("tensorSteps", point.tensorSteps());
    json.put("passes", point.passes());
    json.put("hessianPasses", point.hessianPasses());
    json.put("seconds", point.seconds());
    return json;
  }

  private @Nullable Object inferred(Function<Coefficient, @Nullable Object> value) {
    return report.whyNoInference() == null ? byTerm(0, value) : null;
  }

  private Object byTerm(int first, Function<Coefficient, @Nullable Object> value) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (int term = first; term < terms.size(); term++) {
      values.put(terms.get(term), byClass(term, value));
    }
    return values;
  }

  private @Nullable Object byClass(int term, Function<Coefficient, @Nullable Object> value) {
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = term; i < report.coefficients().size(); i += terms.size()) {
      values.add(value.apply(report.coefficients().get(i)));
    }
    return report.multinomial() ? values : values.get(0);
  }

  /** Keys must differ, or a reader loses a coefficient: a name's second use is "name#2". */
  private static List<String> distinctTerms(FitReport report) {
    List<String> terms = new ArrayList<>(report.features());
    if (report.hasIntercept()) {
      terms.add(0, Coefficient.INTERCEPT);
    }
    Set<String> taken = new HashSet<>(terms);
    if (taken.size() < terms.size()) {
      Map<String, Integer> uses = new HashMap<>();
      terms.replaceAll(
          name -> {
            int use = uses.merge(name, 1, Integer::sum);
            while (use > 1 && !taken.add(name + "#" + use)) {
              use = uses.merge(name, 1, Integer::sum);
            }
            return use == 1 ? name : name + "#" + use;
          });
    }
    return terms;
  }

  private static @Nullable Object rows(double @Nullable [][] matrix) {
    return matrix == null ? null : Arrays.stream(matrix).map(JsonReport::numbers).toList();
  }

  private static Object numbers(double[] values) {
    return Arrays.stream(values).mapToObj(JsonReport::number).toList();
  }

  private static @Nullable Double number(@Nullable Double value) {
    return value == null || value.isNaN() ? null : value;
  }

  private static String write(@Nullable Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
