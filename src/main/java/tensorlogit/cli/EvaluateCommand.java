package tensorlogit.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import tensorlogit.evaluation.Metrics;
import tensorlogit.evaluation.MetricsText;
import tensorlogit.input.ScoringData;
import tensorlogit.store.SavedModel;

@Command(
    name = "evaluate",
    description =
        "Print a saved model's log loss, accuracy, ROC AUC and confusion matrix on labelled data.")
final class EvaluateCommand extends SparkCommand {

  @Mixin private ModelOptions modelOptions = new ModelOptions();

  @Mixin private MissingOption missing = new MissingOption();

  @Mixin private JsonOption json = new JsonOption();

  @Mixin private FormatOptions format = new FormatOptions();

  @Override
  int run(Console console) throws IOException {

    SavedModel saved = modelOptions.load(spark());
    ScoringData data =
        ScoringData.labelled(
            spark(),
            format.path(),
            format.options(),
            saved.encoding(),
            missing.or(saved.encoding().missing()));
    data.description().forEach(console::note);
    Metrics metrics = Metrics.of(spark(), data.rows(), saved.model(), saved.encoding());
    List<String> warnings = new ArrayList<>(ModelOptions.warnings(saved));
    warnings.addAll(data.warnings());
    if (metrics.auc().isEmpty()) {
      warnings.add("There is no ROC AUC, because all the rows are of one class.");
    }
    warnings.forEach(console::warn);
    console.out(
        json.wanted
            ? MetricsText.asJson(metrics, saved.classes(), warnings)
            : MetricsText.asText(metrics, saved.classes()));
    return Main.DONE;
  }
}
