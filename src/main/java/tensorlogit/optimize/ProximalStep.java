package tensorlogit.optimize;

import java.util.Optional;
import java.util.function.DoubleFunction;

/**
 * Step 2 of the paper's Algorithm 2. It chooses L and y so that |∇f(y) + L(y - x)| ≤ (L/2)|y - x|,
 * where x itself depends on L. An instance serves one run, and may remember its last L.
 */
@FunctionalInterface
public interface ProximalStep {

  /**
   * Chooses L and y, or nothing if it finds none.
   *
   * @param centre gives x for any L
   */
  Optional<Choice> choose(DoubleFunction<double[]> centre);

  /**
   * A step that meets the condition.
   *
   * @param proxWeight L
   * @param at the function at {@code y}, with its gradient
   */
  record Choice(double proxWeight, double[] y, Evaluation at) {}
}
