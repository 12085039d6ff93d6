/**
 * Internal: curvature, proof and separation without a dense Hessian. It may change in any release.
 */
package tensorlogit.logistic.wide;
