package tensorlogit.logistic;

import java.util.List;

/** The paper's methods on the logistic objective, with their norm and constants. */
public final class PaperMethods {
  /** The names that {@link #choose} knows. */
  public static final List<String> NAMES = List.of();

  private PaperMethods() {}

  @SuppressWarnings("DoNotCallSuggester")
  static MethodChoice choose(LogisticObjective objective, SolverSpec spec) {
    throw new IllegalArgumentException("There is no method '" + spec.method() + "'.");
  }
}
