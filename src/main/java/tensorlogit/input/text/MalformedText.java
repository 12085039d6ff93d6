package tensorlogit.input.text;

import java.io.IOException;

/** A fault on one line, found by a parser that does not know which file it is reading. */
public final class MalformedText extends IOException {
  private static final long serialVersionUID = 1;

  private final long line;

  public MalformedText(long line, String cause) {
    super(cause);
    this.line = line;
  }

  public long line() {
    return line;
  }
}
