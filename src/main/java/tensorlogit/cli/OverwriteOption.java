package tensorlogit.cli;

import java.io.IOException;
import picocli.CommandLine.Option;
import tensorlogit.store.Output;

/** Whether a command may replace what it wrote before. */
final class OverwriteOption {
  @Option(names = "--overwrite", description = "Replace this command's earlier output.")
  private boolean overwrite;

  Output claim(SparkCommand command, String path, Output.Kind kind, String... inputs)
      throws IOException {
    Output output = Output.claim(command.hadoop(), path, overwrite, kind, inputs);
    output.warnings().forEach(Console.of(command.spec)::warn);
    return output;
  }
}
