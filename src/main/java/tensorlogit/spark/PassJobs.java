package tensorlogit.spark;

import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import tensorlogit.kernel.sandwich.MeatPass;
import tensorlogit.kernel.sweep.Pass;

/** Runs the passes of one fit as Spark jobs, which it numbers and names for Spark's UI. */
final class PassJobs {
  static final String DESCRIPTION = "spark.job.description";

  /** Of a pass whose results were lost before they were fetched: Spark's default for a task. */
  private static final int ATTEMPTS = 4;

  private final SparkContext context;
  private final Resources resources;
  private final String name;
  private final MergeTree tree;
  private int count;

  /** {@code depth} is the levels of the merge tree, where one is needed. */
  PassJobs(SparkContext context, Resources resources, String name, int depth) {
    this.context = context;
    this.resources = resources;
    this.name = name;
    tree = new MergeTree(resources.resultBudget(), depth);
  }

  int count() {
    return count;
  }

  <R extends Pass.Result<R>> Partial<R> sum(BlocksRdd rows, Pass<R> pass) {
    return retrying(pass.description(), () -> sumOnce(rows, pass));
  }

  /** With each cluster as a unit, which takes a shuffle. */
  Partial<MeatPass.Meat> byCluster(BlocksRdd rows, MeatPass pass) {
    return retrying(
        "clustered errors",
        () -> merged(ClusterShuffle.meat(rows.toJavaRDD(), pass), pass.resultBytes()));
  }

  private <T> T retrying(String description, Supplier<T> job) {
    String outer = context.getLocalProperty(DESCRIPTION);
    for (int attempt = 1; ; attempt++) {
      String own = "%s, job %s: %s".formatted(name, ++count, description);
      context.setLocalProperty(DESCRIPTION, outer == null ? own : outer + " - " + own);
      try {
        return job.get();
      } catch (Delivery.LostResultException e) {
        if (attempt == ATTEMPTS) {
          throw e;
        }
      } finally {
        context.setLocalProperty(DESCRIPTION, outer);
      }
    }
  }

  private <R extends Pass.Result<R>> Partial<R> sumOnce(BlocksRdd rows, Pass<R> pass) {
    try (PassTask task = new PassTask(context, pass)) {
      if (tree.isNeeded(rows.getNumPartitions(), pass.resultBytes())) {
        return merged(
            rows.toJavaRDD().mapPartitions(part -> List.of(task.on(part)).iterator()),
            pass.resultBytes());
      }
      try (Delivery delivery = new Delivery(rows, resources)) {
        return Partial.sum(delivery.run(rows, task));
      }
    }
  }

  /** The sum of one encoded partial a partition. */
  private <R extends Pass.Result<R>> Partial<R> merged(JavaRDD<byte[]> partials, long resultBytes) {
    try (Delivery delivery = new Delivery(partials.rdd(), resources)) {
      JavaRDD<byte[]> merged = tree.reduce(partials, resultBytes);
      Iterator<byte[]> results = delivery.run(merged.rdd(), Iterator::next);
      // Only after success. An interrupted job may still run, and Spark stops its context if a task
      // reports to a shuffle that is gone. Spark's own cleaner frees the shuffles of a failed job.
      merged.rdd().cleanShuffleDependencies(false);
      return Partial.sum(results);
    }
  }
}
