/**
 * Internal: one walk over blocks, and the operators that passes are made of. It may change in any
 * release.
 */
package tensorlogit.kernel.sweep;
