/** Internal: what the text of one cell means, and how a refusal quotes and places it. */
package tensorlogit.input.cells;
