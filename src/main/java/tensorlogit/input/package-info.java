/**
 * Internal: from a user's files to a labelled DataFrame, and the encoding that is saved with a
 * model. It may change in any release; the saved folder's format may not.
 *
 * <p>A {@code Table} gives rows of cells. One scan, the {@code Survey}, checks every row and
 * describes every column. The {@code Encoding} is chosen from it, and a second scan encodes.
 */
package tensorlogit.input;
