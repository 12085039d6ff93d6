package tensorlogit.cli;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.LabeledPoint;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tensorlogit.experiments.Figures;
import tensorlogit.experiments.Panel;
import tensorlogit.experiments.PanelFiles;
import tensorlogit.experiments.PublicData;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.table.FilePaths;
import tensorlogit.store.Output;

@Command(name = "reproduce", description = "Make the paper's figures, as SVG plots and traces.csv.")
final class ReproduceCommand extends SparkCommand {
  @Parameters(
      paramLabel = "FIGURE",
      split = ",",
      hideParamSyntax = true,
      description = "Any of 1, 2, 3 and 4. Default: all.")
  private List<Integer> chosen = new ArrayList<>();

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "The folder with mushrooms, a9a and covtype.20k.data. Without it, only the panels that need no file are made.")
  private @Nullable String folder;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The folder to write. Default: figures.")
  private String outputPath = "figures";

  @Mixin private OverwriteOption overwrite = new OverwriteOption();

  @Option(
      names = "--max-iter",
      paramLabel = "N",
      description = "Lower each figure's limit on iterations, for a quick look.")
  private int cap = Integer.MAX_VALUE;

  @Override
  int run(Console console) throws IOException {

    List<Integer> figures = figures();
    List<PublicData> needed =
        Arrays.stream(PublicData.values()).filter(set -> figures.contains(set.figure())).toList();
    String origins = needed.stream().map(PublicData::origin).collect(joining("; "));
    if (folder == null && figures.equals(List.of(PublicData.COVERTYPE.figure()))) {
      throw new IllegalArgumentException("Figure 4 needs --data, a folder with " + origins + ".");
    }
    String[] inputs = folder == null ? new String[0] : locate(needed, folder);
    Output output = overwrite.claim(this, outputPath, PanelFiles.KIND, inputs);

    Map<PublicData, List<LabeledPoint>> data = new EnumMap<>(PublicData.class);
    if (folder != null) {
      for (PublicData set : needed) {
        data.put(set, set.read(spark(), folder));
      }
    } else if (!needed.isEmpty()) {
      console.warn(
          "The panels on real data are left out. For them, pass --data, a folder with "
              + origins
              + ".");
    }
    Figures maker =
        new Figures(
            data,
            cap,
            curve ->
                console.note(
                    PanelFiles.progress(
                        curve.problem() + ", " + curve.method(), curve.order(), curve.last())));
    List<Panel> panels = figures.stream().flatMap(figure -> maker.make(figure).stream()).toList();

    console.out(PanelFiles.summary(panels));
    output.writeFiles(PanelFiles.of(panels, Panel.Cost.ITERATIONS, Panel.Cost.PASSES));
    console.note("Wrote the plots and traces.csv to " + output + ".");
    return Main.DONE;
  }

  private List<Integer> figures() {
    if (cap < 1) {
      throw new IllegalArgumentException(
          "--max-iter takes a whole number from 1 up, not " + cap + ".");
    }
    for (int figure : chosen) {
      if (figure < 1 || figure > Figures.COUNT) {
        throw new IllegalArgumentException(
            "The paper has the figures 1 to 4, and no figure " + figure + ".");
      }
    }
    return IntStream.rangeClosed(1, Figures.COUNT)
        .filter(figure -> chosen.isEmpty() || chosen.contains(figure))
        .boxed()
        .toList();
  }

  private String[] locate(List<PublicData> sets, String in) throws IOException {
    for (PublicData set : sets) {
      try {
        FilePaths.matches(hadoop(), set.pathIn(in));
      } catch (InputException e) {
        throw new IllegalArgumentException(
            "%s Figure %s needs %s.".formatted(e.getMessage(), set.figure(), set.origin()), e);
      }
    }
    return sets.stream().map(set -> set.pathIn(in)).toArray(String[]::new);
  }
}
