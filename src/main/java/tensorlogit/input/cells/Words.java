package tensorlogit.input.cells;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** Tidies users' text on the way in, and quotes it in messages. */
public final class Words {
  private static final int QUOTED_LENGTH = 60;
  private static final int LISTED = 15;

  private Words() {}

  /** The text without padding, and with composed accents, so that equal words compare equal. */
  public static String tidy(String text, int from, int to) {
    while (from < to && isPadding(text.charAt(from))) {
      from++;
    }
    while (to > from && isPadding(text.charAt(to - 1))) {
      to--;
    }
    String trimmed = text.substring(from, to);
    for (int i = from; i < to; i++) {
      // Nothing below the first combining mark can change.
      if (text.charAt(i) >= 0x300) {
        return Normalizer.normalize(trimmed, Normalizer.Form.NFC);
      }
    }
    return trimmed;
  }

  public static String tidy(String text) {
    return tidy(text, 0, text.length());
  }

  /** Spaces of every width, control characters and byte-order marks. */
  public static boolean isPadding(char c) {
    return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B));
  }

  /** The form in which words are compared without regard to case. */
  public static String fold(String text) {
    return text.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }

  /** The name, or if that is taken the name with a number; which is then taken too. */
  public static String unique(String name, Set<String> taken) {
    String unique = name;
    for (int number = 2; !taken.add(unique); number++) {
      unique = name + "_" + number;
    }
    return unique;
  }

  public static String quote(String text) {
    boolean whole = text.length() <= QUOTED_LENGTH;
    return '"' + (whole ? text : text.substring(0, QUOTED_LENGTH) + "...") + '"';
  }

  public static String quoteAll(Collection<String> items) {
    return list(items.stream().map(Words::quote).toList());
  }

  /** The first few items, and how many more there are. */
  public static String list(Collection<String> items) {
    String first = items.stream().limit(LISTED).collect(Collectors.joining(", "));
    return items.size() > LISTED ? first + " and " + (items.size() - LISTED) + " more" : first;
  }

  /** The first line of what lies at the bottom of a library's failure. */
  public static String rootCause(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (cause instanceof VirtualMachineError error) {
      throw error;
    }
    return String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
  }

  /** A count with its noun, such as "1 row" or "3 rows". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
