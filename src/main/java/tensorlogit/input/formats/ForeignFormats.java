package tensorlogit.input.formats;

import java.util.List;
import java.util.regex.Pattern;
import tensorlogit.input.cells.InputException;

/** Names the formats that are not read, each with the way out. */
public final class ForeignFormats {
  public static final String READ =
      "The formats are delimited text, LIBSVM, ARFF, JSON Lines, Excel's .xlsx, Parquet and ORC.";

  /** A format, a pattern for its first bytes or else for the end of its name, and the way out. */
  private record Known(String name, String signature, String extension, String remedy) {}

  private static final String NONE = "(?!)";
  private static final List<Known> KNOWN =
      List.of(
          new Known(
              "an old Excel workbook (.xls), or one with a password",
              "\\xD0\\xCF\\x11\\xE0",
              NONE,
              "Save it as .xlsx without a password, or as CSV."),
          new Known(
              "an OpenDocument spreadsheet (.ods)",
              "PK\\x03\\x04.*opendocument",
              NONE,
              "Save it as .xlsx or CSV."),
          new Known("a binary Excel workbook (.xlsb)", NONE, "xlsb", "Save it as .xlsx or CSV."),
          new Known(
              "an SPSS file (.sav)",
              "\\$FL[23]",
              "z?sav",
              "Export it as CSV, from SPSS or with pandas.read_spss."),
          new Known(
              "a Stata file (.dta)",
              "<stata_dta>|[\\x6E-\\x73][\\x01\\x02]\\x01\\x00",
              "dta",
              "Export it as CSV, with Stata's export delimited or pandas.read_stata."),
          new Known(
              "a SAS file (.sas7bdat or .xpt)",
              "\\x00{12}\\xC2\\xEA\\x81\\x60|HEADER RECORD\\*{7}",
              "sas7bdat|xpt",
              "Export it as CSV, with PROC EXPORT or pandas.read_sas."),
          new Known(
              "an R data file", "RD[XA][23]\\n", "rds|rdata|rda", "Export it with write.csv."),
          new Known(
              "an Avro file",
              "Obj\\x01",
              NONE,
              "Convert it to Parquet, or register it as a table and pass --format table."),
          new Known("an Arrow or Feather file", "ARROW1\\x00", NONE, "Convert it to Parquet."),
          new Known("an SQLite database", "SQLite format 3\\x00", NONE, "Export the table as CSV."),
          new Known(
              "an HDF5, MATLAB, NumPy or pickle file",
              "\\x89HDF|MATLAB \\d\\.\\d MAT|\\x93NUMPY|\\x80[\\x04\\x05]\\x95",
              "npz|pkl",
              "Export the table as CSV or Parquet."),
          new Known(
              "a PDF document",
              "%PDF-\\d",
              NONE,
              "Export the table as CSV from where it was made."),
          new Known(
              "a 7z, RAR or tar archive",
              "7z\\xBC\\xAF|Rar!\\x1A|.{257}ustar[\\x00 ]",
              "tgz|tar\\.\\w+",
              "Unpack it first."));

  /** A label, perhaps a weight and a tag, a bar, and then a namespace or features with values. */
  private static final Pattern VOWPAL =
      Pattern.compile(
          "[+-]?[\\d.]+( [^\\s|,;]+){0,3}( \\|[^\\s|]+ +[^\\s|]| ?\\|[^|,;]*[^\\s\\d|]\\d*:[+-]?[\\d.]+( |$)| ?\\| +\\d+:[\\d.]+ \\d+:| \\| +[^\\s|]+ +[^\\s|]+ +[^|]+$)");

  private ForeignFormats() {}

  /**
   * Refuses by a file's first bytes, one in each character, and by its name where those are not
   * text.
   */
  public static void refuseBinary(String head, String fileName, String shown) {
    boolean binary = head.chars().anyMatch(c -> c < '\t');
    for (Known known : KNOWN) {
      if (Pattern.compile(known.signature(), Pattern.DOTALL).matcher(head).lookingAt()
          || (binary && fileName.matches("(?is).*\\.(" + known.extension() + ")"))) {
        throw new InputException(
            "%s is %s, which is not read. %s".formatted(shown, known.name(), known.remedy()));
      }
    }
  }

  /** Refuses by a file's first lines. */
  public static void refuseText(List<String> sample, String shown, boolean formatIsGiven) {
    // Hive separates cells with a control character, so a few kinds of them prove nothing.
    if (sample.stream()
            .flatMapToInt(String::chars)
            .filter(c -> c < ' ' && !Character.isWhitespace(c))
            .distinct()
            .count()
        > 5) {
      throw new InputException(shown + " is not text. " + READ);
    }
    List<String> lines =
        sample.stream()
            .map(String::strip)
            .filter(line -> !line.isEmpty())
            .map(line -> line.substring(0, Math.min(line.length(), 500)))
            .toList();
    String start = lines.isEmpty() ? "" : lines.get(0);
    if (start.matches("(?s)\\[\\s*(\\{\\s*(\".*)?)?|\\{|\\[\\[.*")) {
      throw new InputException(
          shown
              + " is one JSON document. JSON is read as JSON Lines, with one object on each line: jq -c '.[]' makes that of an array.");
    }
    if (start.matches("(?is)<(\\?xml|!doctype|html|table).*")) {
      throw new InputException(
          shown + " is XML or HTML, whatever its name says. Save the table as CSV. " + READ);
    }
    if (!formatIsGiven
        && !lines.isEmpty()
        && start.matches("(?s)[+-]?[\\d.]+[ |].*")
        && 2 * lines.stream().filter(line -> VOWPAL.matcher(line).lookingAt()).count()
            > lines.size()) {
      throw new InputException(
          shown
              + " is in Vowpal Wabbit's format, which is not read. Convert it to LIBSVM or CSV; or, if it is a table, pass --separator bar.");
    }
  }
}
