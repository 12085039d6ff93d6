/** Internal: the paper's steps and schemes. It may change in any release. */
package tensorlogit.optimize.paper;
