package tensorlogit.report;

/** Keeps users' text, such as column names and labels, from acting as anything but text. */
public final class Escape {
  private Escape() {}

  /**
   * The text on one line, with each character that could move a cursor, reverse the reading order
   * or make XML ill-formed written as a Java escape.
   */
  public static String printable(String text) {
    StringBuilder out = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> {
              switch (c) {
                case '\n' -> out.append("\\n");
                case '\r' -> out.append("\\r");
                case '\t' -> out.append("\\t");
                default -> {
                  if (isDisruptive(c)) {
                    out.append("\\u%04x".formatted(c));
                  } else {
                    out.appendCodePoint(c);
                  }
                }
              }
            });
    return out.toString();
  }

  /**
   * Printable text for an HTML or SVG element or quoted attribute. The percent sign and braces are
   * escaped too: Zeppelin reads the one as a display directive and the others as a template.
   */
  public static String markup(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (char c : printable(text).toCharArray()) {
      switch (c) {
        case '&' -> out.append("&amp;");
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '"', '\'', '%', '{', '}' -> out.append("&#").append((int) c).append(';');
        default -> out.append(c);
      }
    }
    return out.toString();
  }

  /** At most {@code limit} characters. The middle goes, since levels differ at the end. */
  static String shortened(String text, int limit) {
    if (text.codePointCount(0, text.length()) <= limit) {
      return text;
    }
    int tail = (limit - 3) / 2;
    return text.substring(0, text.offsetByCodePoints(0, limit - 3 - tail))
        + "..."
        + text.substring(text.offsetByCodePoints(text.length(), -tail));
  }

  private static boolean isDisruptive(int c) {
    int type = Character.getType(c);
    boolean directional = (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    return type == Character.CONTROL
        || type == Character.SURROGATE
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR
        || directional
        || c == 0xfffe
        || c == 0xffff;
  }
}
