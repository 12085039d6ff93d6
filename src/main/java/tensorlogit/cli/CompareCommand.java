package tensorlogit.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tensorlogit.FitReport;
import tensorlogit.experiments.Comparison;
import tensorlogit.experiments.Panel;
import tensorlogit.input.Storage;
import tensorlogit.input.TrainingData;

@Command(
    name = "compare",
    description = "Run several methods on the same data, and plot their convergence.")
final class CompareCommand implements Callable<Integer> {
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

  @Option(names = "--overwrite", description = "Replace an earlier comparison.")
  private boolean overwrite;

  @Mixin private DataOptions dataOptions = new DataOptions();
  @Mixin private FitOptions fitOptions = new FitOptions();
  @Mixin private SparkOptions sparkOptions = new SparkOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Console console = Console.of(spec);
    if (spec.commandLine().getParseResult().hasMatchedOption("--method")) {
      throw new IllegalArgumentException("compare takes its methods from --methods, not --method.");
    }
    Comparison comparison = new Comparison(methods);
    comparison.check(fitOptions.estimator());
    Output output =
        Output.claim(
            sparkOptions.hadoop(), outputPath, overwrite, PanelFiles.KIND, dataOptions.path());
    TrainingData data = dataOptions.read(sparkOptions.session());
    data.description().forEach(console::note);
    data.warnings().forEach(console::warn);

    String problem = Storage.resolve(sparkOptions.hadoop(), dataOptions.path()).getName();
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
