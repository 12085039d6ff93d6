/** Internal: the tensor step with iterative solves. It may change in any release. */
package tensorlogit.optimize.inexact;
