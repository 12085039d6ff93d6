/**
 * Internal: the command line. Its words, exit codes and JSON are kept working in every release;
 * these classes are not.
 */
package tensorlogit.cli;
