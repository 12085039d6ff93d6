package tensorlogit.input.text;

import java.io.IOException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One text format. */
public interface RowParser extends Serializable {
  /** Reads whatever stands above the first row of each file. */
  void readPreamble(Lines lines) throws IOException;

  /** The row that begins with this line, or null if the line holds none. */
  @Nullable TextRow parse(String line, Lines more) throws IOException;
}
