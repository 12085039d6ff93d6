/** Internal: which files a path means, and one reader for each kind of table. */
package tensorlogit.input.table;
