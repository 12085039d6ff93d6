package tensorlogit.cli;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import picocli.CommandLine.Option;
import tensorlogit.store.Output;

/** Whether a command may replace what it wrote before. */
final class OverwriteOption {
  @Option(names = "--overwrite", description = "Replace this command's earlier output.")
  private boolean overwrite;

  Output claim(Configuration hadoop, String path, Output.Kind kind, String... inputs)
      throws IOException {
    return Output.claim(hadoop, path, overwrite, kind, inputs);
  }
}
