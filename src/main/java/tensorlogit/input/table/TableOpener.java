package tensorlogit.input.table;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.NumberText;
import tensorlogit.input.cells.Words;
import tensorlogit.input.formats.ArffParser;
import tensorlogit.input.formats.ForeignFormats;
import tensorlogit.input.formats.JsonLinesParser;
import tensorlogit.input.formats.LibsvmParser;
import tensorlogit.input.formats.Workbook;
import tensorlogit.input.table.Table.CellType;
import tensorlogit.input.table.Table.Column;
import tensorlogit.input.text.DelimitedParser;
import tensorlogit.input.text.Expected;
import tensorlogit.input.text.HeaderFinder;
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

  /** The table at a path, or in the catalog. */
  public static Table open(
      SparkSession spark, String typed, ReadOptions options, Expected expected) {
    if (options.format() == Format.TABLE) {
      return FrameTable.of(typed, "a table of the catalog", FrameTable.inCatalog(spark, typed));
    }
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    String current = typed;
    try {
      List<FileStatus> roots = FilePaths.matches(hadoop, typed);
      Path root = roots.get(0).getPath();
      Optional<ManagedTable> managed =
          roots.size() == 1 && roots.get(0).isDirectory()
              ? ManagedTable.at(FilePaths.system(hadoop, root), root)
              : Optional.empty();
      if (managed.isPresent()) {
        return managed.get().open(spark, typed, root);
      }
      DataFiles data = new DataFiles(hadoop, typed, roots);
      if (data.files().isEmpty()) {
        String pipe =
            " is empty or a pipe. The data is scanned more than once, so save it to a file.";
        throw new InputException(
            typed
                + (typed.matches("/(dev|proc)/.*") ? pipe : " is empty.")
                + data.unfinishedWarning().map(warning -> " " + warning).orElse(""));
      }
      current = data.display(data.files().get(0).getPath());
      Table table = openFiles(spark, data, current, options, expected);
      data.unfinishedWarning().ifPresent(table.warnings::add);
      return table;
    } catch (MalformedText e) {
      throw new InputException(current + ", line " + e.line() + ": " + e.getMessage(), e);
    } catch (IOException e) {
      throw new InputException("Cannot read " + current + ": " + TextPieces.reason(e), e);
    }
  }

  private static Table openFiles(
      SparkSession spark, DataFiles data, String name, ReadOptions options, Expected expected)
      throws IOException {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    Path first = data.files().get(0).getPath();
    Format format = binaryFormat(hadoop, first, name);
    if (format != null && options.format() != null && options.format() != format) {
      throw new InputException(
          "%s is %s, not the format given with --format."
              .formatted(name, format == Format.PARQUET ? "Parquet" : format));
    }
    format = format == null ? options.format() : format;
    if (options.sheet() != null && format != Format.XLSX) {
      throw new InputException("--sheet is for Excel workbooks, and " + name + " is none.");
    }
    boolean columnar = format == Format.PARQUET || format == Format.ORC;
    // One file that is named by itself is meant. Of several, the first may be a table's log.
    if (!data.single()
        && (columnar
            || data.files().stream()
                .anyMatch(file -> file.getPath().getName().matches(".*\\.(parquet|orc)")))) {
      ManagedTable.refuseParts(hadoop, data);
    }
    if (columnar) {
      return FrameTable.ofFiles(spark, data, format == Format.PARQUET);
    }
    Workbook workbook =
        format == Format.XLSX
            ? new Workbook(options.sheet(), options.decimal() == null ? '.' : options.decimal())
            : null;
    TextPieces.Opener opener =
        new TextPieces.Opener(
            new SerializableConfiguration(hadoop),
            options.encoding() == null ? null : options.encoding().name(),
            workbook);
    TextStream stream = opener.stream(first);
    int skip = options.skip() == null ? 0 : options.skip();
    List<String> sample = sample(stream, skip);
    TextPieces text = TextPieces.of(spark, data, opener);
    String files = data.files().size() > 1 ? ", in " + data.files().size() + " files" : "";
    if (workbook != null) {
      return delimited(
          text,
          HeaderFinder.detect(name, sample, options.ofWorkbook(), expected),
          stream.form(),
          files);
    }
    ForeignFormats.refuseText(sample, name, format != null || options.separator() != null);
    String form = stream.form() + files;
    return switch (format == null ? textFormat(options, first, sample) : format) {
      case LIBSVM ->
          new TextTable(
              text,
              new LibsvmParser(skip),
              List.of(
                  Column.named("label", CellType.UNTYPED),
                  Column.named("features", CellType.PAIRS)),
              "LIBSVM" + form);
      case JSONL -> jsonLines(text, skip, "JSON Lines" + form);
      case ARFF -> arff(text, "ARFF" + form);
      default -> {
        DelimitedParser parser = HeaderFinder.detect(name, sample, options, expected);
        yield delimited(text, parser, "text separated by " + parser.dialect().describe(), form);
      }
    };
  }

  /**
   * The format that a file's signature shows, if any. Refuses those that are known and not read.
   */
  private static @Nullable Format binaryFormat(Configuration hadoop, Path file, String name)
      throws IOException {
    String head;
    try (InputStream stream = FilePaths.system(hadoop, file).open(file)) {
      head = new String(stream.readNBytes(512), StandardCharsets.ISO_8859_1);
    }
    ForeignFormats.refuseBinary(head, file.getName(), name);
    // A header could begin with the same letters, but no control character would follow them.
    boolean binary = head.chars().anyMatch(c -> c < '\t' || (c > '\r' && c < ' '));
    if (binary && head.startsWith("PAR1")) {
      return Format.PARQUET;
    }
    if (binary && head.startsWith("ORC")) {
      return Format.ORC;
    }
    return head.startsWith("PK\3\4") ? Format.XLSX : null;
  }

  private static List<String> sample(TextStream stream, int skip) throws IOException {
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
    return lines;
  }

  private static Format textFormat(ReadOptions options, Path file, List<String> sample) {
    String name = file.getName().toLowerCase(Locale.ROOT);
    if (JsonLinesParser.recognises(
            sample.stream().filter(line -> !line.isBlank()).findFirst().orElse(""))
        || name.matches(".*\\.(jsonl|ndjson)(\\.\\w+)?")) {
      return Format.JSONL;
    }
    if (options.separator() != null) {
      return Format.CSV;
    }
    if (name.matches(".*\\.arff(\\.\\w+)?") || ArffParser.recognises(sample)) {
      return Format.ARFF;
    }
    return name.matches(".*\\.(libsvm|svm|svmlight)(\\.\\w+)?") || LibsvmParser.recognises(sample)
        ? Format.LIBSVM
        : Format.CSV;
  }

  private static Table jsonLines(TextPieces text, int skip, String form) {
    Table fields = new TextTable(text, new JsonLinesParser(skip, null), List.of(), form);
    List<Column> columns = fields.scan(JsonKeys::new).columns(fields.name());
    Map<String, Integer> positions = new HashMap<>();
    columns.forEach(column -> positions.put(column.name(), positions.size()));
    return new TextTable(text, new JsonLinesParser(skip, positions), columns, form);
  }

  private static Table arff(TextPieces text, String form) throws IOException {
    try (LineReader lines = text.opener().open(text.pieces().get(0))) {
      ArffParser parser = ArffParser.of(lines);
      return new TextTable(
          text,
          parser,
          parser.attributes().stream()
              .map(
                  attribute ->
                      Column.named(
                          attribute.name(), attribute.numeric() ? CellType.NUMBER : CellType.TEXT))
              .toList(),
          form);
    }
  }

  private static Table delimited(
      TextPieces text, DelimitedParser parser, String kind, String form) {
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
        kind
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
    if (parser.header().size() < 4
        && !parser.header().isEmpty()
        && parser.header().stream().allMatch(NumberText::isNumber)) {
      table.warnings.add(
          "The first row, %s, is taken for a header such as pandas writes. If it is data, pass --no-header."
              .formatted(Words.quoteAll(parser.header())));
    }
    return table;
  }
}
