package tensorlogit.cli;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tensorlogit.input.TrainingData;
import tensorlogit.input.columns.ColumnChoice;
import tensorlogit.input.columns.ColumnChoice.Missing;
import tensorlogit.input.columns.Modelling;

/** From a file to labelled rows, for the commands that fit. */
final class DataOptions {
  @Option(
      names = "--label",
      paramLabel = "COLUMN",
      description = "The column to predict. Default: the one named label, else the last.")
  private @Nullable String label;

  @Option(
      names = "--positive",
      paramLabel = "VALUE",
      description = "Fit this label value against the rest. Default: the greater of two.")
  private @Nullable String positive;

  @Option(
      names = "--features",
      paramLabel = "COLUMNS",
      description = "The columns to use, comma-separated. Default: all that are fit for it.")
  private List<String> features = new ArrayList<>();

  @Option(names = "--ignore", paramLabel = "COLUMNS", description = "Columns to leave out.")
  private List<String> ignore = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "COLUMNS",
      description = "Columns of numbers to treat as categories.")
  private List<String> categorical = new ArrayList<>();

  @Option(
      names = "--numeric",
      paramLabel = "COLUMNS",
      description = "Columns to read as numbers, whatever they look like.")
  private List<String> numeric = new ArrayList<>();

  @Option(names = "--weight", paramLabel = "COLUMN", description = "The column of row weights.")
  private @Nullable String weight;

  @Mixin private MissingOption missing = new MissingOption();

  @Option(
      names = "--na",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "WORDS",
      description = "More values that mean missing, such as unknown or -999.")
  private List<String> na = new ArrayList<>();

  @Option(
      names = "--not-na",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "WORDS",
      description = "Words such as NA that are ordinary values here.")
  private List<String> notNa = new ArrayList<>();

  @Mixin private FormatOptions format = new FormatOptions();

  String path() {
    return format.path();
  }

  /** Reads the data. In the known columns of numbers, leading zeros mark no code. */
  TrainingData read(SparkSession spark, List<String> knownNumbers) {
    return read(spark, knownNumbers, Modelling.PLAIN);
  }

  TrainingData read(SparkSession spark, List<String> knownNumbers, Modelling modelling) {
    if (positive != null && modelling.hasNumericLabel()) {
      throw new IllegalArgumentException(
          "A label of counts or shares has no classes, so --positive cannot name one.");
    }
    ColumnChoice choice =
        new ColumnChoice(
            label,
            positive,
            features,
            ignore,
            categorical,
            numeric,
            knownNumbers,
            weight,
            missing.or(Missing.DROP),
            na,
            notNa,
            modelling);
    return TrainingData.read(spark, format.path(), format.options(), choice);
  }

  String[] inputs(SparkSession spark) {
    return format.inputs(spark);
  }
}
