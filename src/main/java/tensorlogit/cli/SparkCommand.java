package tensorlogit.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;
import tensorlogit.store.WriteFailure;

/** What every command has: a console, and a Spark session that starts on first use. */
abstract class SparkCommand implements Callable<Integer> {
  @Mixin private SparkOptions sparkOptions = new SparkOptions();

  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  CommandSpec spec;

  /** Does the work, and returns the exit code. */
  abstract int run(Console console) throws IOException;

  @Override
  public final Integer call() throws IOException {
    Console console = Console.of(spec);
    try {
      return run(console);
    } catch (WriteFailure e) {
      console.error(String.valueOf(e.getMessage()));
    } catch (Exception | FSError e) {
      if (!WriteFailure.isFullDisk(e)) {
        throw e;
      }
      console.error(
          "The disk with Spark's scratch files is full. Make room, or set spark.local.dir.");
    }
    return Main.FAILED;
  }

  final SparkSession spark() {
    return sparkOptions.session();
  }

  final Configuration hadoop() {
    return sparkOptions.hadoop();
  }
}
