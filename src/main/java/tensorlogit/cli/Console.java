package tensorlogit.cli;

import java.io.PrintWriter;
import picocli.CommandLine.Model.CommandSpec;
import tensorlogit.report.Escape;

/** Results go to standard output, and everything else to standard error. */
final class Console {
  private final PrintWriter out;
  private final PrintWriter err;

  Console(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
  }

  static Console of(CommandSpec command) {
    return new Console(command.commandLine().getOut(), command.commandLine().getErr());
  }

  /**
   * Prints a result as it is, and ends its last line. The caller has made users' text printable.
   */
  void out(String text) {
    out.print(text.endsWith("\n") ? text : text + "\n");
    out.flush();
  }

  /** One line of progress or explanation. */
  void note(String line) {
    err.println(Escape.printable(line));
    err.flush();
  }

  void warn(String sentence) {
    note("Warning: " + sentence);
  }

  void error(String sentence) {
    note("Error: " + sentence);
  }
}
