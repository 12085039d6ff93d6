package tensorlogit;

import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.apache.spark.ml.util.Identifiable;
import org.jspecify.annotations.Nullable;
import tensorlogit.optimize.TracePoint;

/**
 * A training summary that holds our report, and builds MLlib's own only when asked. Building that
 * plans three queries, which takes longer than many fits. A proxy serves every Spark, whose
 * summaries differ in their methods.
 */
final class LazySummary implements InvocationHandler, Serializable {
  private static final long serialVersionUID = 1;

  private final double[] history;

  // Transient, like MLlib's predictions, because a model travels to the executors with its summary.
  private final transient @Nullable FitReport report;
  private final transient @Nullable Supplier<Object> builder;
  private transient @Nullable Object built;

  private LazySummary(FitReport report, Supplier<Object> builder) {
    this.report = report;
    this.builder = builder;
    history = historyOf(report);
  }

  static double[] historyOf(FitReport report) {
    return report.trace().stream().mapToDouble(TracePoint::objective).toArray();
  }

  static LogisticRegressionTrainingSummary of(
      FitReport report, boolean binary, Supplier<Object> builder) {
    Class<?>[] types = {
      binary
          ? BinaryLogisticRegressionTrainingSummary.class
          : LogisticRegressionTrainingSummary.class,
      RemoteSummary.class,
      // Spark Connect lets a client call toString only on an Identifiable.
      Identifiable.class
    };
    return (LogisticRegressionTrainingSummary)
        Proxy.newProxyInstance(
            LazySummary.class.getClassLoader(), types, new LazySummary(report, builder));
  }

  static Optional<FitReport> reportIn(Object summary) {
    return Proxy.isProxyClass(summary.getClass())
            && Proxy.getInvocationHandler(summary) instanceof LazySummary lazy
        ? Optional.ofNullable(lazy.report)
        : Optional.empty();
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A summary, like MLlib's, equals only itself.
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    try {
      return switch (method.getName()) {
        case "objectiveHistory" -> history.clone();
        case "totalIterations" -> history.length - 1;
        case "equals" -> proxy == arguments[0];
        case "hashCode" -> System.identityHashCode(proxy);
        case "uid" -> "tensorlogit_summary";
        case "toString" ->
            method.getDeclaringClass() == RemoteSummary.class
                ? piece((String) arguments[0], (Integer) arguments[1], (Integer) arguments[2])
                : "training summary of " + report;
        default -> method.invoke(built(), arguments);
      };
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }

  private String piece(String form, int start, int length) {
    if (report == null) {
      throw new IllegalStateException("A summary's report does not survive serialisation.");
    }
    String text =
        ServiceLoader.load(RemoteSummary.Renderer.class, LazySummary.class.getClassLoader())
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("The jar has lost its META-INF/services."))
            .render(report, form);
    return text.substring(start, start + Math.min(length, text.length() - start));
  }

  private synchronized Object built() {
    if (built == null) {
      if (builder == null) {
        throw new IllegalStateException("A summary's predictions do not survive serialisation.");
      }
      built = builder.get();
    }
    return built;
  }
}
