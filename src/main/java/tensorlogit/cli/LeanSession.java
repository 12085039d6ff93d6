package tensorlogit.cli;

import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/** A local Spark session without what no command uses. On a small file, starting is most of it. */
final class LeanSession {
  private static final Map<String, String> SETTINGS =
      Map.of(
          "spark.ui.enabled", "false",
          "spark.driver.host", "127.0.0.1",
          "spark.driver.bindAddress", "127.0.0.1",
          // Else tasks ask the driver, through a socket, for each class that generated code names.
          "spark.sql.artifact.isolation.enabled", "false",
          // Rows that spill are read again in each pass.
          "spark.rdd.compress", "false",
          // Nothing that is broadcast leaves this JVM.
          "spark.broadcast.compress", "false",
          "spark.broadcast.checksum", "false");

  private LeanSession() {}

  /** What the configuration already says stays so. */
  static SparkSession start(SparkConf conf) {
    SETTINGS.forEach(conf::setIfMissing);
    // First, since its threads keep the class loader that they start with.
    SparkContext.getOrCreate(conf);
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(new WithoutMllibFunctions(usual));
    try {
      return SparkSession.builder().config(conf).getOrCreate();
    } finally {
      thread.setContextClassLoader(usual);
    }
  }

  /**
   * Hides the extension by which Spark 4's MLlib adds SQL functions such as vector_to_array. It
   * starts Scala's reflection, which costs more than the context itself, and it has no switch.
   */
  static final class WithoutMllibFunctions extends ClassLoader {
    static final String EXTENSIONS =
        "META-INF/services/org.apache.spark.sql.SparkSessionExtensionsProvider";

    WithoutMllibFunctions(ClassLoader parent) {
      super(parent);
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
      List<URL> found = Collections.list(super.getResources(name));
      if (name.equals(EXTENSIONS)) {
        found.removeIf(list -> list.toString().matches(".*/spark-mllib_[^/]*\\.jar!/.*"));
      }
      return Collections.enumeration(found);
    }
  }
}
