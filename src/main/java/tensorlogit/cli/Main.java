package tensorlogit.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;
import tensorlogit.Version;
import tensorlogit.input.cells.InputException;

/** The command line, for {@code scripts/tensorlogit} and {@code spark-submit} alike. */
@Command(
    name = "tensorlogit",
    description = "Exact logistic regression on Apache Spark.",
    subcommands = {
      TrainCommand.class,
      PredictCommand.class,
      EvaluateCommand.class,
      CompareCommand.class,
      ReproduceCommand.class,
      GenerateCommand.class,
    },
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.LibraryVersion.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:done; a fit converged, or found the classes separated",
      "2:bad usage or input",
      "3:the fit stopped short; its model is still written, and marked",
      "1:anything else"
    })
public final class Main {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int REFUSED = 2;
  static final int STOPPED_SHORT = 3;

  static final class LibraryVersion implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"tensorlogit " + Version.current()};
    }
  }

  private Main() {}

  public static void main(String[] args) {
    PrintWriter out = utf8(FileDescriptor.out);
    PrintWriter err = utf8(FileDescriptor.err);
    // Standard output holds results alone, whatever a library decides to print.
    System.setOut(System.err);
    // Else picocli searches every jar for Groovy.
    System.setProperty("picocli.disable.closures", "true");
    int code;
    try {
      code = YarnApplication.isRunning() ? runOnYarn(args, out, err) : run(args, out, err);
    } finally {
      SparkOptions.stopOwnSession();
    }
    // YARN takes an early System.exit for a failure, even with 0.
    if (code != DONE) {
      System.exit(code);
    }
  }

  /** Fails by an exception, so that the submitter sees the message. */
  private static int runOnYarn(String[] args, PrintWriter out, PrintWriter err) {
    YarnApplication application = new YarnApplication(err);
    int code = run(args, out, new PrintWriter(application, true));
    if (code == DONE) {
      return code;
    }
    String message = application.message(code);
    if (code != FAILED) {
      // The application registers with YARN, and can report to it, only once Spark has started.
      new SparkOptions().session();
      SparkOptions.stopOwnSession();
      YarnApplication.failForGood(message);
    }
    throw new YarnApplication.CommandFailedException(message);
  }

  /** Runs one command, and returns its exit code. The Spark session is left running. */
  static int run(String[] args, PrintWriter out, PrintWriter err) {
    CommandLine line =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF))
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((failure, words) -> misuse(failure))
            .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, command));
    int code;
    try {
      code = line.execute(args);
    } catch (OutOfMemoryError e) {
      code = report(e, line);
    }
    if (out.checkError()) {
      new Console(out, err).error("Could not write to standard output.");
      code = FAILED;
    }
    err.flush();
    return code;
  }

  private static int misuse(ParameterException failure) {
    CommandLine command = failure.getCommandLine();
    if (command.getParent() == null && !(failure instanceof UnmatchedArgumentException)) {
      command.usage(command.getErr());
      return REFUSED;
    }
    String hint = "See " + command.getCommandSpec().qualifiedName() + " --help.";
    if (failure instanceof UnmatchedArgumentException unknown
        && !unknown.getSuggestions().isEmpty()) {
      hint = "Did you mean " + String.join(" or ", unknown.getSuggestions()) + "? " + hint;
    }
    String message =
        String.valueOf(failure.getMessage()).replaceFirst("^Error: ", "").replaceFirst("\\.$", "");
    Console.of(command.getCommandSpec()).error(message + ". " + hint);
    return REFUSED;
  }

  private static int report(Throwable failure, CommandLine command) {
    Console console = Console.of(command.getCommandSpec());
    ParseResult parsed = command.getParseResult();
    boolean verbose = parsed != null && parsed.hasMatchedOption(SparkOptions.VERBOSE);
    if (verbose) {
      failure.printStackTrace(command.getErr());
    }
    Throwable refusal =
        failure instanceof IllegalArgumentException
            ? failure
            : ExceptionUtils.throwableOfType(failure, InputException.class);
    if (refusal != null) {
      console.error(String.valueOf(refusal.getMessage()).replaceFirst("^requirement failed: ", ""));
      return REFUSED;
    }
    if (ExceptionUtils.indexOfType(failure, OutOfMemoryError.class) >= 0) {
      console.error(
          "Out of memory. Give the JVM more with TENSORLOGIT_MEMORY, or with spark-submit's --driver-memory and --executor-memory.");
    } else {
      boolean plain = failure instanceof IOException || failure instanceof UncheckedIOException;
      String cause = ExceptionUtils.getRootCauseMessage(failure).lines().findFirst().orElse("");
      console.error(cause + (plain || verbose ? "" : " (--verbose shows more.)"));
    }
    return FAILED;
  }

  /**
   * Not the locale's encoding, in which ASCII would turn every other letter into a question mark.
   */
  private static PrintWriter utf8(FileDescriptor stream) {
    return new PrintWriter(new FileOutputStream(stream), true, StandardCharsets.UTF_8);
  }
}
