package tensorlogit.input.cells;

import java.util.regex.Pattern;

/** The apostrophe, a spreadsheet's own mark for text, before what it would run as a formula. */
public final class FormulaGuard {
  public static final char MARK = '\'';

  private static final String OPENERS = "=+-@＝＋－＠";

  /**
   * Signed numbers in the styles that the reader accepts. Without letters they can call nothing.
   */
  private static final Pattern NUMBER =
      Pattern.compile(" *[+-]\\p{Sc}?[.,]?\\d[\\d.,'\\h]*([eE][+-]?\\d+|%|\\p{Sc})? *");

  private FormulaGuard() {}

  public static String add(String cell) {
    return isRisky(cell) && !NUMBER.matcher(cell).matches() ? MARK + cell : cell;
  }

  /** The value of a tidy cell that may have been guarded. */
  public static String remove(String cell) {
    return !cell.isEmpty() && cell.charAt(0) == MARK && isRisky(cell.substring(1))
        ? Words.tidy(cell.substring(1))
        : cell;
  }

  private static boolean isRisky(String cell) {
    String start = Words.tidy(cell.stripLeading());
    return !start.isEmpty() && OPENERS.indexOf(start.charAt(0)) >= 0;
  }
}
