package tensorlogit.input.columns;

import tensorlogit.input.cells.Place;

/**
 * The rows in which a cell has come since its first. A survey examines it at its first, and once
 * more for all the others together.
 */
final class Repeat {
  private final Object cell;
  private final Place first;
  private long rows;
  private long kept;

  Repeat(Object cell, Place first) {
    this.cell = cell;
    this.first = first;
  }

  void count(boolean rowIsKept) {
    rows++;
    kept += rowIsKept ? 1 : 0;
  }

  void addTo(ColumnSurvey column) {
    if (rows > 0) {
      column.add(cell, first, rows, kept);
    }
  }
}
