/** Where Spark looks for the source of the format "hudi". */
package hudi;
