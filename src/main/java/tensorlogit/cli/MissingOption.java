package tensorlogit.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import tensorlogit.input.columns.ColumnChoice.Missing;

/** What becomes of a row with a missing value. */
final class MissingOption {
  @Option(
      names = "--missing",
      paramLabel = "POLICY",
      description =
          "For rows with a missing value: drop, impute or error. Default: a saved model's, else drop.")
  private @Nullable Missing policy;

  Missing or(Missing usual) {
    return policy == null ? usual : policy;
  }
}
