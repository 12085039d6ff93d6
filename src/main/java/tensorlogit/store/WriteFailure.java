package tensorlogit.store;

import java.io.IOException;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import tensorlogit.input.cells.Words;

/** An output that could not be written, for a reason outside the command. */
public final class WriteFailure extends IOException {
  private static final long serialVersionUID = 1;
  private static final Pattern FULL =
      Pattern.compile("(?i)no space left|not enough space|quota.*exceeded|file too large");

  WriteFailure(String output, Throwable cause) {
    super(
        "Cannot write %s: %s. What was there before is unchanged.".formatted(output, reason(cause)),
        cause);
  }

  /** Also when a task failed for it, and Spark has wrapped the cause. */
  public static boolean isFullDisk(Throwable failure) {
    return ExceptionUtils.getThrowableList(failure).stream()
        .anyMatch(
            cause ->
                cause instanceof IOException
                    && FULL.matcher(String.valueOf(cause.getMessage())).find());
  }

  private static String reason(Throwable failure) {
    String cause = Words.rootCause(failure).replaceFirst("\\.$", "");
    return isFullDisk(failure) ? "the disk is full (" + cause + ")" : cause;
  }
}
