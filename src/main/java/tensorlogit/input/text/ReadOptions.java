package tensorlogit.input.text;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;

/**
 * What the user says of a file's form. Whatever is null is detected.
 *
 * @param separator a space stands for any run of blanks
 * @param quote {@link #NO_QUOTE} if cells are never quoted
 * @param escape what precedes a quote inside a quoted cell: a backslash, or the quote itself
 * @param skip the lines above the table
 * @param decimal the decimal mark, a point or a comma
 * @param indexBase a LIBSVM file's first feature index, 0 or 1
 * @param sheet the name of a workbook's sheet
 */
public record ReadOptions(
    @Nullable Format format,
    @Nullable Character separator,
    @Nullable Character quote,
    @Nullable Character escape,
    @Nullable Boolean header,
    @Nullable Integer skip,
    @Nullable Charset encoding,
    @Nullable Character decimal,
    @Nullable Integer indexBase,
    @Nullable String sheet) {

  /** A character that no text holds. */
  public static final char NO_QUOTE = Character.MAX_VALUE;

  public static final ReadOptions DETECT =
      new ReadOptions(null, null, null, null, null, null, null, null, null, null);

  /** The kinds of file. */
  public enum Format {
    CSV,
    TSV,
    LIBSVM,
    ARFF,
    JSONL,
    XLSX,
    PARQUET,
    ORC,
    /** No file, but a table of the session's catalog. */
    TABLE
  }

  public ReadOptions {
    if (skip != null && skip < 0) {
      throw new InputException("--skip takes a number of lines, not " + skip + ".");
    }
    if (decimal != null && decimal != '.' && decimal != ',') {
      throw new InputException("--decimal takes point or comma.");
    }
    if (indexBase != null && indexBase != 0 && indexBase != 1) {
      throw new InputException("--index-base takes 0 or 1, not " + indexBase + ".");
    }
    if (separator != null && separator.equals(quote)) {
      throw new InputException("--separator and --quote must differ.");
    }
  }

  /** The options that still apply once a sheet has become text. */
  public ReadOptions ofWorkbook() {
    return new ReadOptions(Format.XLSX, null, null, null, header, skip, null, decimal, null, sheet);
  }
}
