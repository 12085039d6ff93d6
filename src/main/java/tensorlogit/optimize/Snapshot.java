package tensorlogit.optimize;

/**
 * The inside of iteration k of a {@link TensorMethod}, in the symbols of the paper's Algorithm 1.
 *
 * @param x x^k, where the step began
 * @param y y^(k+1), the new iterate
 * @param u u^(k+1), the minimiser of the estimating function; y in a method that has none
 * @param weight A_(k+1); 0 in a method that has none
 * @param proxWeight L_k; 0 for a plain step
 * @param order the step's order, which is 2 after a switch; 0 for a {@link ProximalStep} of your
 *     own
 * @param lipschitz the M_p that the step used; 0 in a method that has none
 * @param lipschitzNeeded the least M_p that explains the gradient at y. If it is above {@code
 *     lipschitz}, that constant is not valid.
 * @param restarts how many came before this iteration
 */
public record Snapshot(
    double[] x,
    double[] y,
    double[] u,
    double weight,
    double proxWeight,
    int order,
    double lipschitz,
    double lipschitzNeeded,
    int restarts) {}
