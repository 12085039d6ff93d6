/**
 * Internal: from a user's files to a labelled DataFrame. It may change in any release; the encoding
 * that is saved with a model may not.
 *
 * <p>A {@code Table} gives rows of cells. One scan, the {@code Survey}, checks every row and
 * describes every column. The {@code Encoding} is chosen from it, and a second scan encodes. The
 * subpackages, each of which uses only those before it: cells, text, formats, table, columns,
 * encoding.
 */
package tensorlogit.input;
