package tensorlogit.input.text;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lines of text, without their ends. */
public interface Lines {
  /** The next line, or null after the last. */
  @Nullable String next() throws IOException;

  /** How many lines have been read, which is the number of the last. */
  long count();

  static Lines of(List<String> lines) {
    return new Lines() {
      private int read;

      @Override
      public @Nullable String next() {
        return read < lines.size() ? lines.get(read++) : null;
      }

      @Override
      public long count() {
        return read;
      }
    };
  }

  /**
   * A shortcut to the last line's cells, if there are just so many and each is its own value; else,
   * or if there is no shortcut, null.
   */
  default String @Nullable [] plainCells(Dialect dialect, int width) {
    return null;
  }

  /** The characters that ended the last line. */
  default String ending() {
    return "\n";
  }
}
