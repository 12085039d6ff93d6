/**
 * Internal: sums over the rows without rounding, for data that defeats doubles. It may change in
 * any release.
 */
package tensorlogit.kernel.exact;
