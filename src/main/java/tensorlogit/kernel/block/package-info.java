/** Internal: how rows are checked, packed and stored. It may change in any release. */
package tensorlogit.kernel.block;
