package tensorlogit.input.text;

import java.io.IOException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One text format. */
public interface RowParser extends Serializable {
  /** The lines to pass over at the top of each file. */
  default int skip() {
    return 0;
  }

  /** Reads whatever stands above the first row of each file. */
  default void readPreamble(Lines lines) throws IOException {
    for (int i = 0; i < skip(); i++) {
      lines.next();
    }
  }

  /** The same for text in which a scan has found no footer, so that no row need be judged again. */
  default RowParser withoutFooter() {
    return this;
  }

  /** The row that begins with this line, or null if the line holds none. */
  @Nullable TextRow parse(String line, Lines more) throws IOException;
}
