package tensorlogit.input.table;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Place;
import tensorlogit.input.table.TextPieces.Opener;
import tensorlogit.input.table.TextPieces.Piece;
import tensorlogit.input.text.LineReader;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.RowParser;

/** The rows that begin in one piece of a file. The last may reach beyond the piece. */
final class PieceReader implements Closeable {
  /**
   * What a scan of a piece found.
   *
   * @param from the byte at which its first row began
   * @param to the byte after its last row
   * @param fault why the scan stopped before the piece's end, if it did
   */
  record Extent(
      Piece piece,
      long from,
      long to,
      long lines,
      long firstUtf8Line,
      long firstWindowsLine,
      @Nullable MalformedText fault)
      implements Serializable {}

  private final Piece piece;
  private final RowParser parser;
  private final LineReader lines;
  private final long from;
  private boolean atTop;

  private PieceReader(Opener opener, RowParser parser, Piece piece) throws IOException {
    this.piece = piece;
    this.parser = parser;
    this.lines = opener.open(piece);
    this.from = lines.position();
    this.atTop = piece.start() == 0;
  }

  /**
   * Gives each row to the findings. A fault is a result, since the piece may have begun mid-row.
   */
  static Extent scan(Opener opener, RowParser parser, Piece piece, Table.Findings<?> findings) {
    try (PieceReader reader = new PieceReader(opener, parser, piece)) {
      MalformedText fault = null;
      try {
        for (Cells row = reader.next(); row != null; row = reader.next()) {
          findings.add(row);
        }
      } catch (IOException e) {
        fault = asFault(e, reader.lines.count() + 1);
      }
      LineReader lines = reader.lines;
      return new Extent(
          piece,
          reader.from,
          lines.position(),
          lines.count(),
          lines.firstUtf8Line(),
          lines.firstWindowsLine(),
          fault);
    } catch (IOException e) {
      return new Extent(piece, piece.start(), piece.start(), 0, 0, 0, asFault(e, 1));
    }
  }

  /** The rows of a piece that a scan has passed, for use in a task. */
  static Iterator<Cells> rows(Opener opener, RowParser parser, Piece piece) throws IOException {
    PieceReader reader = new PieceReader(opener, parser, piece);
    TaskCompletionListener close = task -> IOUtils.closeStream(reader);
    TaskContext.get().addTaskCompletionListener(close);
    return Stream.iterate(reader.nextOrClose(), Objects::nonNull, row -> reader.nextOrClose())
        .iterator();
  }

  private static MalformedText asFault(IOException failure, long line) {
    return failure instanceof MalformedText fault
        ? fault
        : new MalformedText(line, "cannot read on: " + TextPieces.reason(failure));
  }

  private @Nullable Cells next() throws IOException {
    if (atTop) {
      atTop = false;
      parser.readPreamble(lines);
    }
    while (lines.position() < piece.end()) {
      String line = lines.next();
      if (line == null) {
        break;
      }
      Place place = new Place(piece.file(), piece.start(), lines.count());
      @Nullable Object[] values = parser.parse(line, lines);
      if (values != null) {
        return new Cells(place, values, values);
      }
    }
    return null;
  }

  private @Nullable Cells nextOrClose() {
    try {
      Cells row = next();
      if (row == null) {
        close();
      }
      return row;
    } catch (MalformedText e) {
      throw new InputException(piece.file() + " changed while it was being read.", e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
