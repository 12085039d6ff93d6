/** Internal: from bytes to lines to rows of cells, and delimited text. It runs no Spark job. */
package tensorlogit.input.text;
