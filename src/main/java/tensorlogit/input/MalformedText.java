package tensorlogit.input;

import java.io.IOException;

/** A fault on one line, found by a parser that does not know which file it is reading. */
final class MalformedText extends IOException {
  private static final long serialVersionUID = 1;

  private final long line;

  MalformedText(long line, String cause) {
    super(cause);
    this.line = line;
  }

  long line() {
    return line;
  }
}
