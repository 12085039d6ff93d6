package tensorlogit.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.FitReport;
import tensorlogit.experiments.Comparison;
import tensorlogit.experiments.Panel;
import tensorlogit.experiments.PanelFiles;
import tensorlogit.input.TrainingData;
import tensorlogit.input.table.FilePaths;
import tensorlogit.store.Output;

@Command(
    name = "compare",
    description = "Run several methods on the same data, and plot their convergence.")
final class CompareCommand extends SparkCommand {
  @Option(
      names = "--methods",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "NAMES",
      description =
          "Such as tensor,newton,optimal:2, where :2 sets one method's order. Default: tensor,newton,lbfgs.")
  private List<String> methods = new ArrayList<>(List.of("tensor", "newton", "lbfgs"));

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "The folder for the plots and traces.csv.")
  private String outputPath = "";

  @Mixin private OverwriteOption overwrite = new OverwriteOption();

  @Mixin private DataOptions dataOptions = new DataOptions();
  @Mixin private FitOptions fitOptions = new FitOptions();

  @Override
  int run(Console console) throws IOException {

    if (spec.commandLine().getParseResult().hasMatchedOption("--method")) {
      throw new IllegalArgumentException("compare takes its methods from --methods, not --method.");
    }
    Comparison comparison = new Comparison(methods);
    comparison.check(fitOptions.estimator());
    Output output = overwrite.claim(this, outputPath, PanelFiles.KIND, dataOptions.inputs(spark()));
    TrainingData data = dataOptions.read(spark(), fitOptions.boundedNames());
    data.description().forEach(console::note);
    data.warnings().forEach(console::warn);

    String problem = FilePaths.resolve(hadoop(), dataOptions.path()).getName();
    List<Panel> panels =
        List.of(
            comparison.run(
                fitOptions.estimator(data),
                data.frame(),
                problem,
                report -> tell(console, report)));
    console.out(PanelFiles.summary(panels));
    output.writeFiles(PanelFiles.of(panels, Panel.Cost.values()));
    console.note("Wrote the plots and traces.csv to " + output + ".");
    // That a method stops short is a finding of the comparison, and no failure of it.
    return Main.DONE;
  }

  private static void tell(Console console, FitReport report) {
    String method = report.solver().method();
    console.note(
        PanelFiles.progress(
            method, report.solver().order(), report.trace().get(report.trace().size() - 1)));
    report.warnings().forEach(sentence -> console.warn(method + ": " + sentence));
  }
}
