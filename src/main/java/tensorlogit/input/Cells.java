package tensorlogit.input;

import org.jspecify.annotations.Nullable;

/**
 * One row as the file has it.
 *
 * @param values by column: a tidy string, a number, an MLlib vector, or null
 */
record Cells(Place place, @Nullable Object[] values) {}
