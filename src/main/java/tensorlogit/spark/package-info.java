/**
 * Internal: the RDD of blocks, and the one way to run a pass over it. It may change in any release.
 */
package tensorlogit.spark;
