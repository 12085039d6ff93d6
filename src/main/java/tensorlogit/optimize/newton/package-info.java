/** Internal: what the Newton family's methods share. It may change in any release. */
package tensorlogit.optimize.newton;
