/**
 * Internal: from bytes to lines to cells, with one parser for each text format. It runs no Spark
 * job.
 */
package tensorlogit.input.text;
