/**
 * Internal: rows packed into blocks, and the sums over them. All tuned code lives here. It may
 * change in any release.
 *
 * <p>Sums are in the features' own units, about a centre, with the intercept as a last column of
 * ones, and are not divided by the total weight.
 */
package tensorlogit.kernel;
