package tensorlogit.input.text;

import java.util.Collection;

/**
 * What the caller wants of a table.
 *
 * @param names columns that the user or a model asks for: a row with one of them is a header
 * @param everyRow whether a row of empty cells is kept, as predictions must line up with their
 *     input
 */
public record Expected(Collection<String> names, boolean everyRow) {}
