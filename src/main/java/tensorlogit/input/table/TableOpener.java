package tensorlogit.input.table;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table.CellType;
import tensorlogit.input.table.Table.Column;
import tensorlogit.input.text.DelimitedParser;
import tensorlogit.input.text.HeaderFinder;
import tensorlogit.input.text.LibsvmParser;
import tensorlogit.input.text.LineReader;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.ReadOptions;
import tensorlogit.input.text.ReadOptions.Format;
import tensorlogit.input.text.TextStream;

/** Opens a path as the kind of table that the top of its first file shows it to be. */
public final class TableOpener {
  private static final int SAMPLE_LINES = 500;
  private static final int SAMPLE_CHARACTERS = 1 << 18;

  /** However long they are, this many lines are needed to tell a header from a row. */
  private static final int LEAST_SAMPLE_LINES = 5;

  private TableOpener() {}

  /** The table at a path. The expected column names help to find its header. */
  public static Table open(
      SparkSession spark, String typed, ReadOptions options, Collection<String> expected) {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    String current = typed;
    try {
      List<FileStatus> roots = FilePaths.matches(hadoop, typed);
      List<FileStatus> files = FilePaths.files(hadoop, roots);
      if (files.isEmpty()) {
        throw new InputException(
            typed
                + (typed.matches("/(dev|proc)/.*")
                    ? " is empty or a pipe. The data is scanned more than once, so save it to a file."
                    : " is empty."));
      }
      Path first = files.get(0).getPath();
      boolean single = roots.size() == 1 && roots.get(0).isFile();
      current = single && files.size() == 1 ? typed : first.toString();
      if (options.format() == Format.PARQUET || isParquet(hadoop, first, current)) {
        if (options.format() != null && options.format() != Format.PARQUET) {
          throw new InputException(current + " is Parquet, not the format given with --format.");
        }
        return new ParquetTable(spark, typed, roots);
      }
      TextStream stream =
          TextStream.open(FilePaths.system(hadoop, first), first, options.encoding());
      int skip = options.skip() == null ? 0 : options.skip();
      List<String> sample = sample(stream, skip, current);
      TextPieces text = TextPieces.of(spark, typed, single, files, options.encoding());
      String form = stream.form() + (files.size() > 1 ? ", in " + files.size() + " files" : "");
      if (isLibsvm(options, first, sample)) {
        List<Column> columns =
            List.of(
                new Column("label", true, CellType.UNTYPED, List.of()),
                new Column("features", true, CellType.PAIRS, List.of()));
        return new TextTable(text, new LibsvmParser(skip), columns, "LIBSVM" + form);
      }
      return delimited(text, HeaderFinder.detect(current, sample, options, expected), form);
    } catch (MalformedText e) {
      throw new InputException(current + ", line " + e.line() + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new InputException("Cannot read " + current + ": " + TextPieces.reason(e), e);
    }
  }

  /** Also refuses the formats that are often mistaken for CSV. */
  private static boolean isParquet(Configuration hadoop, Path file, String name)
      throws IOException {
    try (InputStream stream = FilePaths.system(hadoop, file).open(file)) {
      byte[] head = stream.readNBytes(8);
      String signature = new String(head, StandardCharsets.ISO_8859_1);
      if (signature.startsWith("PK\3\4") || signature.startsWith("\320\317\21\340")) {
        throw new InputException(
            name
                + " is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.");
      }
      // A header could begin with these letters too, but no control character would follow them.
      return signature.startsWith("PAR1")
          && signature.chars().anyMatch(c -> c < '\t' || (c > '\r' && c < ' '));
    }
  }

  private static List<String> sample(TextStream stream, int skip, String name) throws IOException {
    List<String> lines = new ArrayList<>();
    try (LineReader reader = new LineReader(stream, 0)) {
      long characters = 0;
      int filled = 0;
      while (filled < LEAST_SAMPLE_LINES
          ? characters < InputLimits.LINE_LENGTH && lines.size() < SAMPLE_CHARACTERS
          : characters < SAMPLE_CHARACTERS && filled < SAMPLE_LINES) {
        String line = reader.next();
        if (line == null) {
          break;
        }
        if (reader.count() > skip) {
          lines.add(line);
          characters += line.length();
          filled += line.isBlank() ? 0 : 1;
        }
      }
    }
    String start = lines.stream().filter(line -> !line.isBlank()).findFirst().orElse("");
    // Hive separates cells with a control character, so a few kinds of them prove nothing.
    if (lines.stream()
            .flatMapToInt(String::chars)
            .filter(c -> c < ' ' && !Character.isWhitespace(c))
            .distinct()
            .count()
        > 5) {
      throw new InputException(
          name + " is not text. The formats are delimited text, LIBSVM and Parquet.");
    }
    if (start.strip().matches("(?is)(\\[\\s*)?\\{\\s*(\".*)?|\\[|<(\\?xml|!doctype|html).*")) {
      throw new InputException(
          name
              + " looks like JSON, XML or HTML. The formats are delimited text, LIBSVM and Parquet.");
    }
    return lines;
  }

  private static boolean isLibsvm(ReadOptions options, Path file, List<String> sample) {
    if (options.format() != null || options.separator() != null) {
      return options.format() == Format.LIBSVM;
    }
    String name = file.getName().toLowerCase(Locale.ROOT);
    return name.matches(".*\\.(libsvm|svm|svmlight)(\\.\\w+)?") || LibsvmParser.recognises(sample);
  }

  private static Table delimited(TextPieces text, DelimitedParser parser, String form) {
    List<Column> columns = new ArrayList<>();
    List<String> names = parser.names();
    Set<String> taken = new HashSet<>(names);
    Map<String, Integer> uses = new HashMap<>();
    List<String> repeated = new ArrayList<>();
    for (String name : names) {
      String unique = name;
      if (name.isEmpty()) {
        unique = Words.unique("c" + (columns.size() + 1), taken);
      } else if (uses.merge(name, 1, Integer::sum) > 1) {
        unique = Words.unique(name + "_" + uses.get(name), taken);
        repeated.add(unique);
      }
      columns.add(new Column(unique, !name.isEmpty(), CellType.UNTYPED, List.of()));
    }
    String words =
        "text separated by "
            + parser.dialect().describe()
            + (parser.header().isEmpty() ? ", without a header" : ", with a header")
            + (parser.skip() > 0 ? ", after " + Words.count(parser.skip(), "skipped line") : "")
            + form;
    TextTable table = new TextTable(text, parser, columns, words);
    if (!repeated.isEmpty()) {
      table.warnings.add(
          "The header repeats names, so the later columns are called "
              + Words.quoteAll(repeated)
              + ".");
    }
    return table;
  }
}
