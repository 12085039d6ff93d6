package tensorlogit.cli;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.experiments.SyntheticData;
import tensorlogit.store.Output;
import tensorlogit.store.RowOutput;

@Command(name = "generate", description = "Write seeded synthetic data with the labels 0 and 1.")
final class GenerateCommand extends SparkCommand {

  /** About 32 MB of doubles. */
  private static final double VALUES_PER_PARTITION = 4e6;

  private static final int MAX_PARTITIONS = 100_000;

  enum Kind {
    DENSE,
    SPARSE,
    PAPER
  }

  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      description = "A text file, gzipped if it ends in .gz, or a Parquet folder.")
  private String outputPath = "";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "libsvm, csv or parquet. Default: csv or parquet if PATH ends so, else libsvm.")
  private RowOutput.@Nullable Format format;

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      description =
          "dense (the default) or sparse: normal features, and labels from a logistic model. paper: uniform features, and labels that a hyperplane separates.")
  private Kind kind = Kind.DENSE;

  @Option(names = "--rows", paramLabel = "N", description = "Default: 1000.")
  private long rows = 1000;

  @Option(names = "--features", paramLabel = "N", description = "Default: 10.")
  private int features = 10;

  @Option(
      names = "--correlation",
      paramLabel = "X",
      description = "Of neighbouring dense features. Default: 0.")
  private @Nullable Double correlation;

  @Option(
      names = "--density",
      paramLabel = "X",
      description = "The share of sparse values that are not 0. Default: 0.1.")
  private @Nullable Double density;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same rows. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "The tasks, and Parquet's files. It changes no row. Default: by size.")
  private @Nullable Integer partitions;

  @Mixin private OverwriteOption overwrite = new OverwriteOption();

  @Override
  int run(Console console) throws IOException {
    SyntheticData data = data();
    int tasks = tasks();
    RowOutput form = RowOutput.ofGenerated(outputPath, format);
    Output output = overwrite.claim(this, outputPath, form.kind());
    form.write(output, data.frame(spark(), rows, tasks), features);
    console.note("Wrote %s rows of %s features to %s.".formatted(rows, features, output));
    return Main.DONE;
  }

  private SyntheticData data() {
    if (correlation != null && kind != Kind.DENSE) {
      throw new IllegalArgumentException("--correlation is for --kind dense.");
    }
    if (density != null && kind != Kind.SPARSE) {
      throw new IllegalArgumentException("--density is for --kind sparse.");
    }
    return switch (kind) {
      case DENSE -> SyntheticData.dense(features, correlation == null ? 0 : correlation, seed);
      case SPARSE -> SyntheticData.sparse(features, share(), seed);
      case PAPER -> SyntheticData.paper(features, seed);
    };
  }

  private double share() {
    return density != null ? density : kind == Kind.SPARSE ? 0.1 : 1;
  }

  private int tasks() {
    if (rows < 1) {
      throw new IllegalArgumentException(
          "--rows takes a whole number from 1 up, not " + rows + ".");
    }
    if (partitions != null && (partitions < 1 || partitions > MAX_PARTITIONS)) {
      throw new IllegalArgumentException(
          "--partitions takes a number from 1 to %s, not %s."
              .formatted(MAX_PARTITIONS, partitions));
    }
    double bySize = Math.ceil(rows * (1 + features * share()) / VALUES_PER_PARTITION);
    return partitions != null ? partitions : (int) Math.min(MAX_PARTITIONS, bySize);
  }
}
