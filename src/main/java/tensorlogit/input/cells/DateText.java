package tensorlogit.input.cells;

import java.util.regex.Pattern;

/**
 * Recognises dates, in order to warn of them. None is ever converted: 01/02/03 has three readings.
 */
public final class DateText {
  private static final String MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
  private static final Pattern DATE =
      Pattern.compile(
          "(?i)("
              + String.join(
                  "|",
                  "\\d{4}([-/.]\\d{1,2}){2}",
                  "\\d{1,2}[-/. ](\\d{1,2}|\\p{L}{3,9})[-/. ]\\d{4}",
                  "\\d{1,2}[-/]\\d{1,2}[-/]\\d\\d|\\d\\d\\.\\d\\d\\.\\d\\d",
                  "(\\d{1,2}[-/. ]?)?" + MONTH + "[-/. ]?(\\d\\d){1,2}",
                  MONTH + "\\.? \\d{1,2},? (\\d\\d){1,2}")
              + ")([T :].*)?");

  private static final Pattern DATE_NAME =
      Pattern.compile(
          "(?i).*(date|datum|fecha|birth|joined|created|opened|closed).*|(.*[ _.])?(day|dob|dt|start|end|since|when)|.*_(at|on|d)");

  /** Excel's numbers for the first days of 1927, 2000, 2031 and 2100. */
  private static final int DAY_1927 = 9863;

  private static final int DAY_2000 = 36526;
  private static final int DAY_2031 = 47849;
  private static final int DAY_2100 = 73051;

  private DateText() {}

  public static boolean isDate(String text) {
    return DATE.matcher(text).matches();
  }

  /**
   * Whether numbers in this range seem to be a spreadsheet's days since 1900.
   *
   * @param telling whether they are whole, and enough for the range to count without a name
   */
  public static boolean areSerialDays(String column, double least, double most, boolean telling) {
    return DATE_NAME.matcher(column).matches()
        ? least >= DAY_1927 && most < DAY_2100
        : telling && least >= DAY_2000 && most < DAY_2031;
  }
}
