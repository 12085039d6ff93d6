package tensorlogit.logistic.spec;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The values of the param {@code method}. */
public enum SolverMethod {
  TENSOR,
  NEWTON,
  LBFGS,
  BASIC,
  ACCELERATED,
  OPTIMAL,
  RESTARTED,
  SWITCHING,
  OPTIMAL_ADAPTIVE;

  public static final List<String> LABELS = Stream.of(values()).map(SolverMethod::label).toList();

  public static SolverMethod named(String label) {
    return values()[LABELS.indexOf(label)];
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Whether it takes Newton's steps near the optimum, so that one more is in character. */
  public boolean isNewtonLike() {
    return this == TENSOR || this == NEWTON;
  }

  /** The others take any objective and need no constant. */
  public boolean isFromPaper() {
    return !isNewtonLike() && this != LBFGS;
  }

  public boolean takesConstant() {
    return isFromPaper() && this != OPTIMAL_ADAPTIVE;
  }

  public boolean restarts() {
    return this == RESTARTED || this == SWITCHING;
  }
}
