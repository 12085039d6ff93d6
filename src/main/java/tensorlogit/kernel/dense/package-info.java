/** Internal: the tuned arithmetic on dense columns. It may change in any release. */
package tensorlogit.kernel.dense;
