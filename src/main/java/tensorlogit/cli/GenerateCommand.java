package tensorlogit.cli;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.feature.LabeledPoint;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tensorlogit.experiments.SyntheticData;

@Command(name = "generate", description = "Write seeded synthetic data with the labels 0 and 1.")
final class GenerateCommand implements Callable<Integer> {
  /** Tells generated Parquet from a user's own, which --overwrite must not replace. */
  private static final String MARKER = "_tensorlogit_generated";

  /** About 32 MB of doubles. */
  private static final double VALUES_PER_PARTITION = 4e6;

  private static final int MAX_PARTITIONS = 100_000;

  enum Kind {
    DENSE,
    SPARSE,
    PAPER
  }

  enum Format {
    LIBSVM,
    CSV,
    PARQUET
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
  private @Nullable Format format;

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

  @Option(names = "--overwrite", description = "Replace an earlier file or generated folder.")
  private boolean overwrite;

  @Mixin private SparkOptions sparkOptions = new SparkOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    SyntheticData data = data();
    int tasks = tasks();
    Format form = format();
    boolean gzip = outputPath.toLowerCase(Locale.ROOT).endsWith(".gz");
    SparkSession spark = sparkOptions.session();
    Output.Kind shape = form == Format.PARQUET ? Output.Kind.folderOf(MARKER) : Output.Kind.FILE;
    Output output = Output.claim(sparkOptions.hadoop(), outputPath, overwrite, shape);
    output.write(
        draft -> {
          switch (form) {
            case PARQUET -> {
              data.frame(spark, rows, tasks).write().parquet(draft.toString());
              output.system().create(new Path(draft, MARKER)).close();
            }
            case CSV ->
                TextFile.write(
                    header(),
                    data.points(spark, rows, tasks).map(GenerateCommand::csv),
                    output.system(),
                    draft,
                    gzip);
            case LIBSVM ->
                TextFile.write(
                    "",
                    data.points(spark, rows, tasks).map(GenerateCommand::libsvm),
                    output.system(),
                    draft,
                    gzip);
          }
        });
    Console.of(spec).note("Wrote %s rows of %s features to %s.".formatted(rows, features, output));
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

  private Format format() {
    String name = outputPath.toLowerCase(Locale.ROOT);
    if (format == null
        && name.matches("(?s)-|.*\\.(tsv|jsonl?|xlsx?|orc|avro|bz2|xz|zst|zip)(\\.gz)?")) {
      throw new IllegalArgumentException(
          "Data is generated as LIBSVM, CSV or Parquet, which " + outputPath + " is not.");
    }
    if (format != null) {
      return format;
    }
    if (name.matches("(?s).*\\.csv(\\.gz)?")) {
      return Format.CSV;
    }
    return name.matches("(?s).*\\.parquet/?") ? Format.PARQUET : Format.LIBSVM;
  }

  private String header() {
    return IntStream.rangeClosed(1, features)
        .mapToObj(j -> ",x" + j)
        .collect(joining("", "label", "\n"));
  }

  private static String csv(LabeledPoint row) {
    StringBuilder line = new StringBuilder().append((int) row.label());
    for (double value : row.features().toArray()) {
      line.append(',').append(value);
    }
    return line.toString();
  }

  private static String libsvm(LabeledPoint row) {
    SparseVector x = row.features().toSparse();
    StringBuilder line = new StringBuilder().append((int) row.label());
    for (int i = 0; i < x.indices().length; i++) {
      line.append(' ').append(x.indices()[i] + 1).append(':').append(x.values()[i]);
    }
    return line.toString();
  }
}
