/**
 * Internal: code that needs the module {@code jdk.incubator.vector}, and is therefore loaded by
 * name. It may change in any release.
 */
package tensorlogit.kernel.simd;
