package tensorlogit.cli;

import java.nio.charset.Charset;
import java.util.Locale;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tensorlogit.input.table.FrameTable;
import tensorlogit.input.text.ReadOptions;

/** The data's path, and the flags that override what is detected of its form. */
final class FormatOptions {

  @Parameters(
      index = "0",
      paramLabel = "DATA",
      description =
          "A file, folder or glob on any Hadoop file system; or, with --format table, a table of the catalog.")
  private String path = "";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description =
          "csv, tsv, libsvm, arff, jsonl, xlsx, parquet, orc or table. But for table, this and the next nine are detected unless given.")
  private ReadOptions.@Nullable Format format;

  @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
  private @Nullable String sheet;

  @Option(
      names = "--separator",
      paramLabel = "CHAR",
      description = "comma, semicolon, tab, bar, spaces, or any one character.")
  private @Nullable String separator;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the first row names the columns.")
  private @Nullable Boolean header;

  @Option(names = "--skip", paramLabel = "N", description = "The number of lines above the table.")
  private @Nullable Integer skip;

  @Option(
      names = "--quote",
      paramLabel = "CHAR",
      description = "The character around quoted cells, or none.")
  private @Nullable String quote;

  @Option(
      names = "--escape",
      paramLabel = "CHAR",
      description =
          "What precedes a quote inside quotes: backslash, or none if it is only doubled.")
  private @Nullable String escape;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as UTF-8, UTF-16, windows-1251 or Shift_JIS.")
  private @Nullable String encoding;

  @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma.")
  private @Nullable String decimal;

  @Option(
      names = "--index-base",
      paramLabel = "N",
      description = "The first feature index of a LIBSVM file: 0 or 1.")
  private @Nullable Integer indexBase;

  String path() {
    return path;
  }

  ReadOptions options() {
    return new ReadOptions(
        format,
        character("--separator", separator),
        character("--quote", quote),
        character("--escape", escape),
        header,
        skip,
        charset(),
        character("--decimal", decimal),
        indexBase,
        sheet);
  }

  private static @Nullable Character character(String flag, @Nullable String value) {
    if (value == null) {
      return null;
    }
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "tab", "\\t" -> '\t';
      case "bar" -> '|';
      case "space", "spaces" -> ' ';
      case "point" -> '.';
      case "backslash" -> '\\';
      case "none" -> ReadOptions.NO_QUOTE;
      default -> {
        if (value.length() != 1) {
          throw new IllegalArgumentException(
              flag + " takes one character or its name, not \"" + value + "\".");
        }
        yield value.charAt(0);
      }
    };
  }

  private @Nullable Charset charset() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--encoding \"" + encoding + "\" is unknown. Try UTF-8, UTF-16 or windows-1252.", e);
    }
  }

  /** The paths that will be read, which no output may replace. */
  String[] inputs(SparkSession spark) {
    return format == ReadOptions.Format.TABLE
        ? FrameTable.foldersOf(spark, path)
        : new String[] {path};
  }
}
