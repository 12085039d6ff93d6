/** Internal: what is summed over the rows. It may change in any release. */
package tensorlogit.kernel.pass;
