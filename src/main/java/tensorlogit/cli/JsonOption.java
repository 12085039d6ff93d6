package tensorlogit.cli;

import picocli.CommandLine.Option;

/** Whether the result is for a program. */
final class JsonOption {
  @Option(names = "--json", description = "Print one JSON object in place of the text.")
  boolean wanted;
}
