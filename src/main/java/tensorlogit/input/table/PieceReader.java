package tensorlogit.input.table;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.Cells;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Place;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.TextPieces.Opener;
import tensorlogit.input.table.TextPieces.Piece;
import tensorlogit.input.text.LineReader;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.RowParser;
import tensorlogit.input.text.RowReader;
import tensorlogit.input.text.TextRow;

/** The rows that begin in one piece of a file. The last may reach beyond the piece. */
final class PieceReader implements Closeable {
  /** How to read any piece of a table: the partition columns are added to each row. */
  record Recipe(Opener opener, RowParser parser, List<String> partitions) implements Serializable {}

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
      RowReader.@Nullable Skipped footer,
      @Nullable MalformedText fault)
      implements Serializable {}

  private final Piece piece;
  private final RowParser parser;
  private final List<String> partitions;
  private final LineReader lines;
  private final RowReader rows;
  private final long from;
  private boolean atTop;

  private PieceReader(Recipe recipe, Piece piece) throws IOException {
    this.piece = piece;
    this.parser = recipe.parser();
    this.partitions = recipe.partitions();
    this.lines = recipe.opener().open(piece);
    this.rows = new RowReader(parser, lines, piece.end());
    this.from = lines.position();
    this.atTop = piece.start() == 0;
  }

  /**
   * Gives each row to the findings. A fault is a result, since the piece may have begun mid-row.
   */
  static Extent scan(Recipe recipe, Piece piece, Table.Findings<?> findings) {
    try (PieceReader reader = new PieceReader(recipe, piece)) {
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
          reader.rows.end().position(),
          reader.rows.end().lines(),
          lines.firstUtf8Line(),
          lines.firstWindowsLine(),
          reader.rows.skipped(),
          fault);
    } catch (IOException e) {
      return new Extent(piece, piece.start(), piece.start(), 0, 0, 0, null, asFault(e, 1));
    }
  }

  /** The rows of a piece that a scan has passed, for use in a task. */
  static Iterator<Cells> rows(Recipe recipe, Piece piece) throws IOException {
    PieceReader reader = new PieceReader(recipe, piece);
    TaskCompletionListener close = task -> IOUtils.closeStream(reader);
    TaskContext.get().addTaskCompletionListener(close);
    return new Iterator<>() {
      private @Nullable Cells ahead = reader.nextOrClose();

      @Override
      public boolean hasNext() {
        return ahead != null;
      }

      @Override
      public Cells next() {
        Cells row = ahead;
        if (row == null) {
          throw new NoSuchElementException();
        }
        ahead = reader.nextOrClose();
        return row;
      }
    };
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
    TextRow row = rows.next();
    return row == null
        ? null
        : new Cells(
            new Place(piece.file(), piece.start(), row.line()),
            extended(row.values()),
            extended(row.original()));
  }

  private @Nullable Object[] extended(@Nullable Object[] cells) {
    if (partitions.isEmpty()) {
      return cells;
    }
    @Nullable Object[] all = Arrays.copyOf(cells, cells.length + partitions.size(), Object[].class);
    for (int i = 0; i < partitions.size(); i++) {
      all[cells.length + i] = Words.tidy(piece.partition().getOrDefault(partitions.get(i), ""));
    }
    return all;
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
