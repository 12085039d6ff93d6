package tensorlogit;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What really ran, which for wide data is not what was asked for.
 *
 * @param kernel {@code native}, {@code vector}, {@code portable} or {@code sparse}
 * @param details the method's own facts by name, such as the Lipschitz constant and its source;
 *     each value is a number or a string
 */
public record SolverUsed(String method, int order, String kernel, Map<String, Serializable> details)
    implements Serializable {

  public SolverUsed {
    details = Collections.unmodifiableMap(new LinkedHashMap<>(details));
  }
}
