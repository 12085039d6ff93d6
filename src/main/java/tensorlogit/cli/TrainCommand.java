package tensorlogit.cli;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import tensorlogit.FitReport;
import tensorlogit.TensorLogisticRegression;
import tensorlogit.evaluation.Holdout;
import tensorlogit.evaluation.Metrics;
import tensorlogit.input.TrainingData;
import tensorlogit.input.TrainingFrame;
import tensorlogit.input.columns.Modelling;
import tensorlogit.optimize.TracePoint;
import tensorlogit.report.HtmlReport;
import tensorlogit.report.JsonReport;
import tensorlogit.report.JudgedRows;
import tensorlogit.report.Performance;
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
  @Mixin private TuningOptions tuning = new TuningOptions();

  @Mixin private StatisticsOptions statistics = new StatisticsOptions();
  @Mixin private FactorOptions factors = new FactorOptions();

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

    tuning.around(fitOptions.estimator(), line -> {});
    Optional<Holdout> asked = tuning.holdout();
    Modelling modelling = statistics.modelling();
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
    TrainingData data = dataOptions.read(spark, known, modelling);
    Optional<Holdout> holdout = asked.map(split -> split.suitedTo(data));
    data.description().forEach(line -> tell(console, line));
    data.warnings().forEach(console::warn);
    TensorLogisticRegression estimator = estimator(data, initial, console);
    List<String> warnings = new ArrayList<>(data.warnings());
    for (String sentence : statistics.warnings(data, estimator)) {
      warnings.add(sentence);
      console.warn(sentence);
    }
    Dataset<Row> training =
        holdout.map(split -> split.training(data.frame())).orElseGet(data::frame);
    Optional<Dataset<Row>> heldOut = holdout.map(split -> split.heldOut(data.frame()));
    if (heldOut.isPresent() && (heldOut.get().isEmpty() || training.isEmpty())) {
      throw new IllegalArgumentException(
          "There are too few rows, or clusters, for this --holdout: one side of the split has none.");
    }
    LogisticRegressionModel model = estimator.fit(training);
    FitReport report = FitReport.of(model);
    report.warnings().forEach(console::warn);

    List<Performance> judged = new ArrayList<>();
    if (heldOut.isPresent()) {
      Metrics unseen = metrics(heldOut.get(), data, model);
      judged.add(unseen.on(JudgedRows.HOLDOUT));
      Metrics seen = metrics(training, data, model);
      judged.add(seen.on(JudgedRows.TRAINING));
      Holdout.warning(seen, unseen, data.classes())
          .ifPresent(
              sentence -> {
                warnings.add(sentence);
                console.warn(sentence);
              });
    }
    // The result comes first, so that a full disk cannot cost the user the fit.
    console.out(
        json.wanted
            ? asJson(report, data, warnings, judged)
            : TextReport.withoutWarnings(report, judged));
    if (modelFolder != null) {
      SavedModel saved = SavedModel.of(model, data, report.status().label(), givenOptions());
      modelFolder.write(draft -> saved.write(spark, draft));
      tell(console, "Saved the model in " + modelFolder + ".");
    }
    if (reportFile != null) {
      if (judged.isEmpty()) {
        judged.add(Metrics.of(spark, data.rows(), model, data.encoding()).on(JudgedRows.TRAINING));
      }
      reportFile.writeText(
          HtmlReport.page(dataOptions.path(), report, data.description(), warnings, judged));
      tell(console, "Wrote the report to " + reportFile + ".");
    }
    return report.status().stoppedShort() ? Main.STOPPED_SHORT : Main.DONE;
  }

  /** On some rows of the data's frame. */
  private Metrics metrics(Dataset<Row> rows, TrainingData data, LogisticRegressionModel model) {
    return Metrics.of(spark(), TrainingFrame.rows(rows), model, data.encoding());
  }

  private @Nullable Output claim(@Nullable String path, Output.Kind kind) throws IOException {
    return path == null ? null : overwrite.claim(this, path, kind, dataOptions.inputs(spark()));
  }

  private TensorLogisticRegression estimator(
      TrainingData data, @Nullable SavedModel initial, Console console) {
    TensorLogisticRegression estimator =
        tuning.around(fitOptions.estimator(data), line -> tell(console, line));
    statistics.apply(estimator, data);
    factors.apply(estimator, data);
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

  private static String asJson(
      FitReport report, TrainingData data, List<String> earlier, List<Performance> judged) {
    Map<String, Object> more = new LinkedHashMap<>();
    more.put("warnings", Stream.concat(earlier.stream(), report.warnings().stream()).toList());
    more.put("label", data.label());
    more.put("input", data.description());
    for (Performance one : judged) {
      more.put(
          one.source() == JudgedRows.HOLDOUT ? "holdout" : "training", JsonReport.figures(one));
    }
    return JsonReport.of(report, more);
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
