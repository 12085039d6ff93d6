package tensorlogit.input.cells;

import org.jspecify.annotations.Nullable;

/**
 * One row.
 *
 * @param values by column: a tidy string, a number, an MLlib vector, or null
 * @param original the same cells as the file has them
 */
public record Cells(Place place, @Nullable Object[] values, @Nullable Object[] original) {}
