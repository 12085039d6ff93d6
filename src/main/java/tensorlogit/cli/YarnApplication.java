package tensorlogit.cli;

import java.io.FilterWriter;
import java.io.IOException;
import java.io.Writer;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;

/**
 * A command inside YARN's application master. Its output goes to a container's log there, and the
 * submitter sees only the application's diagnostics, which {@code System.exit} leaves empty.
 */
final class YarnApplication extends FilterWriter {
  private static final String MASTER = "org.apache.spark.deploy.yarn.ApplicationMaster$";

  /** The end of standard error is enough, and YARN cuts diagnostics at 64 KiB. */
  private static final int KEPT_CHARS = 16 << 10;

  private final StringBuilder tail = new StringBuilder();

  /** Watches what is written to standard error. */
  YarnApplication(Writer err) {
    super(err);
  }

  static boolean isRunning() {
    return "yarn".equals(System.getProperty("spark.master"))
        && "cluster".equals(System.getProperty("spark.submit.deployMode"));
  }

  @Override
  public void write(String text, int from, int length) throws IOException {
    super.write(text, from, length);
    tail.append(text, from, from + length).delete(0, Math.max(0, tail.length() - KEPT_CHARS));
  }

  @Override
  public void write(char[] text, int from, int length) throws IOException {
    write(new String(text, from, length), 0, length);
  }

  /** The command's error, or else its warnings. */
  String message(int code) {
    String prefix = code == Main.STOPPED_SHORT ? "Warning: " : "Error: ";
    List<String> lines = tail.toString().lines().filter(line -> line.startsWith(prefix)).toList();
    return ("tensorlogit ended with exit code " + code + ". " + String.join(" ", lines)).strip();
  }

  /**
   * Ends the application as failed, and keeps YARN from trying it again: a mistake would repeat,
   * and a fit that stopped short would then be refused for finding its own model. Spark has no
   * public way to do so; where this one fails, the last attempt's exception carries the message.
   */
  static void failForGood(String message) {
    try {
      Class<?> companion = Class.forName(MASTER);
      Field field =
          Arrays.stream(companion.getDeclaredFields())
              .filter(candidate -> candidate.getName().endsWith("master"))
              .findFirst()
              .orElseThrow(NoSuchFieldException::new);
      field.setAccessible(true);
      Object master = field.get(companion.getField("MODULE$").get(null));
      Class<?> status = Class.forName("org.apache.hadoop.yarn.api.records.FinalApplicationStatus");
      Method unregister = field.getType().getMethod("unregister", status, String.class);
      unregister.invoke(master, status.getField("FAILED").get(null), message);
    } catch (ReflectiveOperationException e) {
      System.err.println("YARN may try the application again: " + e);
    }
  }

  /** Spark puts the user class's exception in the diagnostics, with its stack if it has one. */
  static final class CommandFailedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    CommandFailedException(String message) {
      super(message, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    }
  }
}
