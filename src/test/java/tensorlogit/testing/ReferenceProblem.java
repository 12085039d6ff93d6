package tensorlogit.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import tensorlogit.logistic.spec.ModelSpec;

/** A problem on public data whose optimum an independent solver has found. */
public record ReferenceProblem(JsonNode entry) {
  private static final Map<String, Rows> FILES = new ConcurrentHashMap<>();

  public static ReferenceProblem named(String name) {
    try {
      for (JsonNode entry :
          new ObjectMapper().readTree(SharedData.reference("optima.json").toFile())) {
        if (entry.get("name").asText().equals(name)) {
          return new ReferenceProblem(entry);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    throw new IllegalArgumentException("No reference problem is named " + name);
  }

  public Rows rows() {
    Rows rows =
        FILES.computeIfAbsent(entry.get("file").asText(), file -> Rows.read(SharedData.data(file)));
    return entry.has("positive")
        ? rows.mapLabels(label -> label == entry.get("positive").asDouble() ? 1 : 0)
        : rows.indexed();
  }

  public ModelSpec model() {
    int classes = rows().classes();
    return new ModelSpec(
        classes,
        classes > 2,
        entry.path("fitIntercept").asBoolean(true),
        entry.path("standardization").asBoolean(true),
        entry.get("regParam").asDouble(),
        entry.path("elasticNetParam").asDouble(0),
        null);
  }

  public double objective() {
    return entry.get("objective").asDouble();
  }
}
