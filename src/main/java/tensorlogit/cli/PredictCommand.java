package tensorlogit.cli;

import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.input.ScoringData;
import tensorlogit.store.Output;
import tensorlogit.store.Predictions;
import tensorlogit.store.RowOutput;
import tensorlogit.store.SavedModel;

@Command(
    name = "predict",
    description = "Write every row with its predicted label and probabilities.")
final class PredictCommand extends SparkCommand {

  @Mixin private ModelOptions modelOptions = new ModelOptions();

  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description =
          "One file if it ends in .csv, .tsv or .txt, perhaps with .gz; else a Parquet folder.")
  private String outputPath = "";

  @Mixin private OverwriteOption overwrite = new OverwriteOption();

  @Mixin private FormatOptions format = new FormatOptions();

  @Override
  int run(Console console) throws IOException {

    RowOutput form = RowOutput.ofPredictions(outputPath);
    SavedModel saved = modelOptions.load(spark());
    Output output = overwrite.claim(this, outputPath, form.kind(), format.inputs(spark()));
    ScoringData data =
        ScoringData.unlabelled(spark(), format.path(), format.options(), saved.encoding());
    data.description().forEach(console::note);
    ModelOptions.warnings(saved).forEach(console::warn);
    data.warnings().forEach(console::warn);

    form.write(
        output, spark(), Predictions.of(data, saved, form.format() == RowOutput.Format.PARQUET));
    console.note("Wrote the predictions to " + output + ".");
    return Main.DONE;
  }
}
