/** Internal: the passes of fits that have no dense Hessian. It may change in any release. */
package tensorlogit.kernel.wide;
