package tensorlogit.input.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function0;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Place;
import tensorlogit.input.cells.Words;
import tensorlogit.input.formats.LibsvmParser;
import tensorlogit.input.table.PieceReader.Extent;
import tensorlogit.input.table.TextPieces.Piece;
import tensorlogit.input.text.DelimitedParser;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.RowParser;
import tensorlogit.input.text.RowReader;

/**
 * A table in text files, read in parallel even when quoted cells hold line breaks.
 *
 * <p>Each task assumes that the first line of its piece begins a row. The driver then checks that
 * every piece began where the one before it ended. Where one did not, it moves that piece's start
 * and scans again; so the usual file costs one scan, and no file is misread.
 */
final class TextTable extends Table {
  private final TextPieces files;
  private final PieceReader.Recipe recipe;

  private final List<Piece> pieces;
  private final Map<Piece, Extent> extents = new HashMap<>();

  private record Scan<F extends Findings<F>>(List<Extent> extents, F findings)
      implements Serializable {
    Scan<F> merge(Scan<F> other) {
      extents.addAll(other.extents);
      findings.merge(other.findings);
      return this;
    }
  }

  TextTable(TextPieces files, RowParser parser, List<Column> columns, String form) {
    super(files.data().typed(), form);
    this.files = files;
    this.columns.addAll(columns);
    List<String> added = new ArrayList<>(files.data().partitionColumns());
    // Some writers also keep the column in the files.
    added.removeIf(
        name -> columns.stream().anyMatch(column -> column.name().equalsIgnoreCase(name)));
    if (!added.isEmpty() && parser instanceof LibsvmParser) {
      warnings.add(
          "LIBSVM has no columns, so the folders' " + Words.quoteAll(added) + " is not used.");
      added.clear();
    }
    added.forEach(name -> this.columns.add(Column.named(name, CellType.UNTYPED)));
    this.partitions.addAll(added);
    this.recipe = new PieceReader.Recipe(files.opener(), parser, added);
    this.pieces = new ArrayList<>(files.pieces());
  }

  @Override
  public <F extends Findings<F>> F scan(Function0<F> empty) {
    F findings = scan(pieces, empty);
    List<Piece> moved = realign();
    if (!moved.isEmpty()) {
      for (; !moved.isEmpty(); moved = realign()) {
        scan(moved, empty);
      }
      findings = scan(pieces, empty);
    }
    checkEncoding();
    noteFooters();
    return findings;
  }

  private void noteFooters() {
    List<String> footers = new ArrayList<>();
    for (int i = 0; i < pieces.size(); i++) {
      RowReader.Skipped footer = extent(pieces.get(i)).footer();
      if (footer != null) {
        footers.add(
            "%s from %s, which begins %s"
                .formatted(
                    Words.count(footer.count(), "line"),
                    locate(i, footer.line()),
                    Words.quote(footer.text())));
      }
    }
    if (!footers.isEmpty()) {
      warnings.add("Skipped totals or notes below the table: " + Words.list(footers) + ".");
    }
  }

  private <F extends Findings<F>> F scan(List<Piece> some, Function0<F> empty) {
    PieceReader.Recipe how = recipe;
    Scan<F> scan =
        files
            .distribute(some)
            .mapPartitions(
                own -> {
                  Scan<F> part = new Scan<>(new ArrayList<>(), empty.call());
                  while (own.hasNext()) {
                    part.extents.add(PieceReader.scan(how, own.next(), part.findings));
                  }
                  part.findings.finish();
                  return List.of(part).iterator();
                })
            .treeReduce(Scan::merge);
    scan.extents().forEach(extent -> extents.put(extent.piece(), extent));
    return scan.findings();
  }

  /** Moves the pieces that began mid-row, and throws the first fault if none precedes it. */
  private List<Piece> realign() {
    List<Piece> moved = new ArrayList<>();
    Extent previous = null;
    for (int i = 0; i < pieces.size(); i++) {
      Piece piece = pieces.get(i);
      Extent extent = extent(piece);
      MalformedText fault = extent.fault();
      if (piece.start() > 0 && previous != null && previous.to() != extent.from()) {
        pieces.set(i, new Piece(piece.file(), previous.to(), piece.end(), piece.partition()));
        moved.add(pieces.get(i));
        previous = null;
      } else if (fault != null && moved.isEmpty()) {
        throw new InputException(locate(i, fault.line()) + ": " + fault.getMessage(), fault);
      } else {
        previous = fault == null ? extent : null;
      }
    }
    return moved;
  }

  private void checkEncoding() {
    Map<String, String> utf8 = firstLines(Extent::firstUtf8Line);
    Map<String, String> windows = firstLines(Extent::firstWindowsLine);
    for (Piece piece : pieces) {
      String place = windows.get(piece.file());
      if (place != null && utf8.containsKey(piece.file())) {
        throw new InputException(
            "%s: the text is not UTF-8, though it is at %s. Mend the line, or name the file's encoding with --encoding."
                .formatted(place, utf8.get(piece.file())));
      }
    }
    windows.values().stream()
        .sorted()
        .findFirst()
        .ifPresent(
            place ->
                warnings.add(
                    place
                        + " is not UTF-8, so the file was read as Windows-1252. If names look wrong, give the encoding with --encoding."));
  }

  /** By file, the place of the first line of a kind. */
  private Map<String, String> firstLines(ToLongFunction<Extent> firstLine) {
    Map<String, String> places = new HashMap<>();
    for (int i = 0; i < pieces.size(); i++) {
      long line = firstLine.applyAsLong(extent(pieces.get(i)));
      if (line > 0 && !places.containsKey(pieces.get(i).file())) {
        places.put(pieces.get(i).file(), locate(i, line));
      }
    }
    return places;
  }

  private Extent extent(Piece piece) {
    return Objects.requireNonNull(extents.get(piece));
  }

  @Override
  public JavaRDD<Cells> rows() {
    boolean whole =
        pieces.stream().map(extents::get).allMatch(e -> e != null && e.footer() == null);
    RowParser parser = whole ? recipe.parser().withoutFooter() : recipe.parser();
    PieceReader.Recipe how = new PieceReader.Recipe(recipe.opener(), parser, recipe.partitions());
    return files.distribute(pieces).flatMap(piece -> PieceReader.rows(how, piece));
  }

  @Override
  public String locate(Place place) {
    // A piece that a long row has emptied starts where the next one does, so take the last.
    int index = pieces.size() - 1;
    while (!pieces.get(index).file().equals(place.file())
        || pieces.get(index).start() != place.offset()) {
      index--;
    }
    return locate(index, place.line());
  }

  private String locate(int index, long lineInPiece) {
    long line = lineInPiece;
    for (int i = index; pieces.get(i).start() > 0; i--) {
      line += extent(pieces.get(i - 1)).lines();
    }
    return files.data().display(pieces.get(index).file())
        + (hasTypedNumbers() ? ", row " : ", line ")
        + line;
  }

  @Override
  public StructType schema() {
    return new StructType(
        columns.stream()
            .map(column -> DataTypes.createStructField(column.name(), DataTypes.StringType, true))
            .toArray(StructField[]::new));
  }

  @Override
  public char separator() {
    return recipe.parser() instanceof DelimitedParser delimited
        ? delimited.dialect().separator()
        : 0;
  }
}
