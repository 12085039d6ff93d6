package tensorlogit.input;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.apache.spark.api.java.JavaRDD;
import tensorlogit.input.PieceReader.Extent;
import tensorlogit.input.TextFiles.Opener;
import tensorlogit.input.TextFiles.Piece;

/**
 * A table in text files, read in parallel even when quoted cells hold line breaks.
 *
 * <p>Each task assumes that the first line of its piece begins a row. The driver then checks that
 * every piece began where the one before it ended. Where one did not, it moves that piece's start
 * and scans again; so the usual file costs one scan, and no file is misread.
 */
final class TextTable implements Table {
  private final TextFiles files;
  private final RowParser parser;
  private final List<Column> columns;
  private final String form;
  private final Set<String> warnings = new LinkedHashSet<>();
  private final List<Piece> pieces;
  private final Map<Piece, Extent> extents = new HashMap<>();

  private record Scan(List<Extent> extents, Survey survey) implements Serializable {
    Scan merge(Scan other) {
      extents.addAll(other.extents);
      survey.merge(other.survey);
      return this;
    }
  }

  TextTable(TextFiles files, RowParser parser, List<Column> columns, String form) {
    this.files = files;
    this.parser = parser;
    this.columns = columns;
    this.form = form;
    this.pieces = new ArrayList<>(files.pieces());
  }

  @Override
  public Survey survey(Survey.Plan plan) {
    Survey survey = scan(pieces, plan);
    List<Piece> moved = realign();
    if (!moved.isEmpty()) {
      for (; !moved.isEmpty(); moved = realign()) {
        scan(moved, plan);
      }
      survey = scan(pieces, plan);
    }
    checkEncoding();
    return survey;
  }

  private Survey scan(List<Piece> some, Survey.Plan plan) {
    Opener opener = files.opener();
    RowParser rowParser = parser;
    Scan scan =
        files
            .distribute(some)
            .mapPartitions(
                own -> {
                  Scan part = new Scan(new ArrayList<>(), new Survey(plan));
                  own.forEachRemaining(
                      piece ->
                          part.extents()
                              .add(PieceReader.scan(opener, rowParser, piece, part.survey()::add)));
                  return List.of(part).iterator();
                })
            .treeReduce(Scan::merge);
    scan.extents().forEach(extent -> extents.put(extent.piece(), extent));
    return scan.survey();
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
        pieces.set(i, new Piece(piece.file(), previous.to(), piece.end()));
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
                warn(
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
    Opener opener = files.opener();
    RowParser rowParser = parser;
    return files.distribute(pieces).flatMap(piece -> PieceReader.rows(opener, rowParser, piece));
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
    return files.display(pieces.get(index).file()) + ", line " + line;
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  @Override
  public char separator() {
    return parser instanceof DelimitedParser delimited ? delimited.dialect().separator() : 0;
  }

  @Override
  public String name() {
    return files.typed();
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public String form() {
    return form;
  }
}
