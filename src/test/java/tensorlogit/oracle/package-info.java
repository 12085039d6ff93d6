/**
 * A second opinion on small fits, which shares no code with the product. {@link
 * tensorlogit.oracle.Oracle} finds the optimum and proves it, {@link tensorlogit.oracle.Judge}
 * holds the product's claims against it, and only {@link tensorlogit.oracle.SolverUnderTest} knows
 * the solver's classes.
 */
package tensorlogit.oracle;
