package tensorlogit.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.SparkEnv;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.RDDBlockId;

/**
 * Where each partition's rows lie: on the executors that cache them, else on the hosts that store
 * them. The scheduler's own answer would not repeat: it is remembered from the last job, and
 * follows the chance placement of shuffle files.
 */
final class Placement {
  private final Map<Integer, List<List<String>>> known = new HashMap<>();

  private Placement() {}

  /** For each partition its places, sorted, as Spark writes them. It may have none. */
  static List<List<String>> of(RDD<?> rdd) {
    return new Placement().places(rdd);
  }

  private List<List<String>> places(RDD<?> rdd) {
    List<List<String>> places = known.get(rdd.id());
    if (places == null) {
      List<Dependency<?>> parents = Iterators.toList(rdd.dependencies());
      List<List<String>> cached = cached(rdd);
      places = new ArrayList<>();
      for (int p = 0; p < cached.size(); p++) {
        List<String> found = cached.get(p).isEmpty() ? stored(rdd, parents, p) : cached.get(p);
        places.add(found.stream().distinct().sorted().toList());
      }
      known.put(rdd.id(), places);
    }
    return places;
  }

  private List<String> stored(RDD<?> rdd, List<Dependency<?>> parents, int partition) {
    if (parents.isEmpty() || rdd.isReliablyCheckpointed()) {
      return Iterators.toList(rdd.preferredLocations(rdd.partitions()[partition]));
    }
    for (Dependency<?> parent : parents) {
      if (parent instanceof NarrowDependency<?> narrow) {
        for (Object index : Iterators.toList(narrow.getParents(partition))) {
          List<String> places = places(narrow.rdd()).get((Integer) index);
          if (!places.isEmpty()) {
            return places;
          }
        }
      }
    }
    return List.of();
  }

  private static List<List<String>> cached(RDD<?> rdd) {
    BlockId[] ids = new BlockId[rdd.getNumPartitions()];
    if (!rdd.getStorageLevel().isValid()) {
      return IntStream.range(0, ids.length).mapToObj(p -> List.<String>of()).toList();
    }
    Arrays.setAll(ids, p -> new RDDBlockId(rdd.id(), p));
    return Iterators.toList(SparkEnv.get().blockManager().master().getLocations(ids)).stream()
        .map(
            holders ->
                Iterators.toList(holders).stream()
                    .map(holder -> "executor_" + holder.host() + "_" + holder.executorId())
                    .toList())
        .toList();
  }
}
