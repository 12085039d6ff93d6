/**
 * Internal: all that the command line writes, whole or not at all, and the model folder read back.
 */
package tensorlogit.store;
