/**
 * Methods that minimise any smooth convex function. Supply a {@link
 * tensorlogit.optimize.SmoothFunction}, pick a {@link tensorlogit.optimize.Method}, and run it with
 * a {@link tensorlogit.optimize.Minimizer}. Vectors are plain arrays that nobody changes once they
 * are handed over.
 */
package tensorlogit.optimize;
