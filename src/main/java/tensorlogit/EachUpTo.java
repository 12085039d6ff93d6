package tensorlogit;

import java.io.Serializable;
import java.util.Arrays;
import scala.Function1;

/**
 * The test of a param that is numbers from 0. It travels with its estimator, so it is serialisable.
 */
record EachUpTo(double most) implements Function1<double[], Object>, Serializable {
  @Override
  public Object apply(double[] values) {
    return values.length > 0 && Arrays.stream(values).allMatch(v -> v >= 0 && v <= most);
  }
}
