/**
 * Internal: the formats other than delimited text that are read as lines, and those that are
 * refused by name.
 */
package tensorlogit.input.formats;
