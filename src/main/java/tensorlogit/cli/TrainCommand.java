package tensorlogit.cli;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.input.TrainingData;
import tensorlogit.optimize.TracePoint;
import tensorlogit.report.ClassCurves;
import tensorlogit.report.HtmlReport;
import tensorlogit.report.JsonReport;
import tensorlogit.report.TextReport;
import tensorlogit.store.Output;
import tensorlogit.store.SavedModel;

@Command(name = "train", description = "Fit a model, and print its verdict and coefficients.")
final class TrainCommand extends SparkCommand {
  @Option(names = "--model", paramLabel = "DIR", description = "Save the model in this folder.")
  private @Nullable String modelPath;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write a page with the verdict, the coefficients and plots.")
  private @Nullable String reportPath;

  @Mixin private OverwriteOption overwrite = new OverwriteOption();

  @Mixin private JsonOption json = new JsonOption();

  @Mixin private DataOptions dataOptions = new DataOptions();
  @Mixin private FitOptions fitOptions = new FitOptions();

  @Option(
      names = "--no-inference",
      description = "Skip standard errors, which cost one more Hessian.")
  private boolean noInference;

  @Option(
      names = "--initial-model",
      paramLabel = "DIR",
      description = "Start from this saved model, which has the same features and classes.")
  private @Nullable String initialPath;

  @Mixin private ThresholdOptions thresholds = new ThresholdOptions();

  @Option(names = "--quiet", description = "Print only warnings and errors to standard error.")
  private boolean quiet;

  @Override
  int run(Console console) throws IOException {

    fitOptions.estimator();
    SparkSession spark = spark();
    Output modelFolder = claim(modelPath, SavedModel.KIND);
    Output reportFile = claim(reportPath, Output.Kind.FILE);
    if (modelFolder != null && reportFile != null && reportFile.collidesWithModel(modelFolder)) {
      throw new IllegalArgumentException(
          "--report would replace the model or a part of it. They need different paths.");
    }
    SavedModel initial = initialPath == null ? null : SavedModel.load(spark, initialPath);

    List<String> known = new ArrayList<>(fitOptions.boundedNames());
    if (initial != null) {
      known.addAll(initial.encoding().columnsOfNumbers());
    }
    TrainingData data = dataOptions.read(spark, known);
    data.description().forEach(line -> tell(console, line));
    data.warnings().forEach(console::warn);
    LogisticRegressionModel model = estimator(data, initial, console).fit(data.frame());
    FitReport report = FitReport.of(model);
    report.warnings().forEach(console::warn);

    // The result comes first, so that a full disk cannot cost the user the fit.
    console.out(json.wanted ? asJson(report, data) : TextReport.withoutWarnings(report));
    if (modelFolder != null) {
      SavedModel saved = SavedModel.of(model, data, report.status().label(), givenOptions());
      modelFolder.write(draft -> saved.write(spark, draft));
      tell(console, "Saved the model in " + modelFolder + ".");
    }
    if (reportFile != null) {
      List<ClassCurves> curves = metrics(data, model, data.classes()).curves();
      reportFile.writeText(
          HtmlReport.page(dataOptions.path(), report, data.description(), data.warnings(), curves));
      tell(console, "Wrote the report to " + reportFile + ".");
    }
    return report.status().stoppedShort() ? Main.STOPPED_SHORT : Main.DONE;
  }

  private @Nullable Output claim(@Nullable String path, Output.Kind kind) throws IOException {
    return path == null ? null : overwrite.claim(this, path, kind, dataOptions.inputs(spark()));
  }

  private TensorLogisticRegression estimator(
      TrainingData data, @Nullable SavedModel initial, Console console) {
    TensorLogisticRegression estimator = fitOptions.estimator(data);
    estimator.setInference(!noInference);
    estimator.setProgressListener(point -> tell(console, progress(point)));
    thresholds.apply(
        data.classes().size(),
        fitOptions.isMultinomial(data),
        estimator::setThreshold,
        estimator::setThresholds);
    if (initial != null) {
      estimator.setInitialModel(initial.startFor(data, String.valueOf(initialPath)));
    }
    return estimator;
  }

  private void tell(Console console, String line) {
    if (!quiet) {
      console.note(line);
    }
  }

  private static String progress(TracePoint point) {
    return String.format(
        Locale.ROOT,
        "iteration %3d   objective %.12f   passes %3d   %6.1f s",
        point.iteration(),
        point.objective(),
        point.passes(),
        point.seconds());
  }

  private static String asJson(FitReport report, TrainingData data) {
    List<String> warnings = new ArrayList<>(data.warnings());
    warnings.addAll(report.warnings());
    return JsonReport.of(
        report, Map.of("warnings", warnings, "label", data.label(), "input", data.description()));
  }

  /**
   * The flags that shaped the fit. Paths belong to one machine, so an initial model goes by its
   * name.
   */
  private Map<String, Object> givenOptions() {
    Map<String, Object> given = new LinkedHashMap<>();
    for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
      boolean flag = option.arity().max() == 0;
      List<String> values = option.originalStringValues();
      given.put(
          option.longestName(),
          flag
              ? Boolean.TRUE.equals(option.getValue())
              : values.size() == 1 ? values.get(0) : values);
    }
    given.keySet().removeAll(List.of("--model", "--report", "--overwrite", "--master"));
    given.computeIfPresent("--initial-model", (flag, path) -> new File(path.toString()).getName());
    return given;
  }
}
