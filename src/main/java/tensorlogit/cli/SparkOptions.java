package tensorlogit.cli;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.conf.Configuration;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The Spark session of a command. Whatever spark-submit was told takes precedence over defaults.
 */
final class SparkOptions {
  static final String VERBOSE = "--verbose";

  /** In the help, after the options of the command itself. */
  private static final int LAST = 1000;

  private static final AtomicReference<@Nullable SparkSession> OWN = new AtomicReference<>();

  @Option(
      names = "--master",
      order = LAST,
      paramLabel = "URL",
      description = "Spark's master. Default: spark-submit's, else local[*].")
  private @Nullable String master;

  @Option(
      names = VERBOSE,
      order = LAST,
      description = "Show Spark's log, and the stack trace of a failure.")
  private boolean verbose;

  /** The JVM's session, which is started on first use. */
  SparkSession session() {
    scala.Option<SparkSession> running = SparkSession.getDefaultSession();
    if (running.isDefined() && !running.get().sparkContext().isStopped()) {
      return running.get();
    }
    SparkConf conf = new SparkConf().setIfMissing("spark.app.name", "tensorlogit");
    configureLog(conf);
    if (master != null) {
      conf.setMaster(master);
    }
    String url = conf.setIfMissing("spark.master", "local[*]").get("spark.master");
    boolean local = url.equals("local") || url.startsWith("local[");
    if (!local && !conf.contains("spark.submit.deployMode")) {
      // Without spark-submit, nothing else sends this jar to the executors.
      for (String jar : JavaSparkContext.jarOfClass(SparkOptions.class)) {
        conf.setIfMissing("spark.jars", jar);
      }
    }
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    try {
      SparkSession session =
          local ? LeanSession.start(conf) : SparkSession.builder().config(conf).getOrCreate();
      OWN.set(session);
      return session;
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      if (String.valueOf(e.getMessage()).contains("Could not parse Master URL")) {
        throw new IllegalArgumentException(
            "\""
                + url
                + "\" is not a Spark master here. Try local[4], or use spark-submit for a cluster.",
            e);
      }
      throw e;
    }
  }

  Configuration hadoop() {
    return session().sparkContext().hadoopConfiguration();
  }

  /** Stops the session if a command started it. */
  static void stopOwnSession() {
    SparkSession session = OWN.getAndSet(null);
    if (session != null) {
      session.stop();
    }
  }

  /** Keeps the destinations of a cluster's own logging, and sets only the level. */
  private void configureLog(SparkConf conf) {
    // Spark installs its log's configuration on first use, which would undo a level set before.
    conf.initializeLogIfNecessary(/* isInterpreter= */ false, /* silent= */ true);
    if (verbose) {
      return;
    }
    // netlib reports here on the native libraries that it does not find.
    java.util.logging.Logger.getLogger("").setLevel(java.util.logging.Level.OFF);
    if (LogManager.getContext(false) instanceof LoggerContext) {
      Configurator.setAllLevels(LogManager.ROOT_LOGGER_NAME, Level.OFF);
    }
  }
}
