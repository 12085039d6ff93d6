/** The sums behind robust and clustered errors: each unit's score, and their Gram matrix. */
package tensorlogit.kernel.sandwich;
