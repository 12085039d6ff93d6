package tensorlogit.spark;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.Partitioner;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.QueryExecution;
import scala.Option;

/**
 * Joins small partitions where they lie, with no shuffle. Each task of a pass sends a whole result,
 * however few its rows, so a pass should have a few tasks for each core. Unlike Spark's own
 * coalescer, this one keeps to the executor that caches a partition, and not only to its host.
 *
 * <p>It is a {@link Partitioner} of partition indexes, because Spark on Scala 2.12 insists on that
 * Scala's own {@code Serializable}, which 2.13 lacks, and this superclass brings the right one.
 */
final class Gathering extends Partitioner implements PartitionCoalescer {
  private static final long serialVersionUID = 1;

  /** Enough that a slow task does not leave the other cores idle for long. */
  private static final int TASKS_A_SLOT = 4;

  /** Spark's default for a partition of files. Input of this size a partition is left as it is. */
  private static final long LARGE_PARTITION = 128 << 20;

  private static final String NOWHERE = "";

  /** Partitions that one task reads, in this order. */
  record Group(String place, List<Integer> members) {}

  /** Needed on the driver alone. */
  private final transient List<Group> plan;

  private Gathering(List<Group> plan) {
    this.plan = plan;
  }

  /** The query's rows. */
  static RDD<InternalRow> rows(QueryExecution query, Resources resources) {
    RDD<InternalRow> rows = QueryRows.of(query);
    // Spark cannot coalesce the tasks of a barrier stage.
    if (rows.getNumPartitions() <= TASKS_A_SLOT || rows.isBarrier()) {
      return rows;
    }
    double wanted =
        Math.max((double) TASKS_A_SLOT * resources.slots(), sourceBytes(query) / LARGE_PARTITION);
    if (rows.getNumPartitions() <= wanted) {
      return rows;
    }
    Gathering gathering = new Gathering(plan(Placement.of(rows), (int) wanted));
    return rows.coalesce(gathering.numPartitions(), false, Option.apply(gathering), null);
  }

  @Override
  public int numPartitions() {
    return plan.size();
  }

  @Override
  public int getPartition(Object source) {
    return IntStream.range(0, plan.size())
        .filter(group -> plan.get(group).members().contains(source))
        .findFirst()
        .orElseThrow();
  }

  /** Of the sources whose size is known. Spark's estimate for a join is far too high to use. */
  private static double sourceBytes(QueryExecution query) {
    return Iterators.toList(query.optimizedPlan().collectLeaves()).stream()
        .mapToDouble(leaf -> leaf.stats().sizeInBytes().doubleValue())
        .filter(bytes -> bytes < 1e18)
        .sum();
  }

  @Override
  public PartitionGroup[] coalesce(int wanted, RDD<?> parent) {
    List<PartitionGroup> groups = new ArrayList<>();
    for (Group planned : plan) {
      String place = planned.place();
      PartitionGroup group = new PartitionGroup(Option.apply(place.isEmpty() ? null : place));
      planned.members().forEach(p -> group.partitions().$plus$eq(parent.partitions()[p]));
      groups.add(group);
    }
    return groups.toArray(PartitionGroup[]::new);
  }

  /**
   * About {@code wanted} groups, and at most one more for each place.
   *
   * <p>Runs of neighbours that lie together stay together. So input that is first cached by a fit
   * is grouped alike by the next one, and gives the same bits.
   */
  static List<Group> plan(List<List<String>> places, int wanted) {
    List<Group> groups = new ArrayList<>();
    Map<String, List<Integer>> pools = new TreeMap<>();
    for (List<Integer> run : cut(IntStream.range(0, places.size()).boxed().toList(), wanted)) {
      List<String> first = places.get(run.get(0));
      if (first.size() <= 1 && run.stream().allMatch(p -> places.get(p).equals(first))) {
        groups.add(new Group(first.isEmpty() ? NOWHERE : first.get(0), run));
        continue;
      }
      for (int p : run) {
        String emptiest =
            places.get(p).stream()
                .min(Comparator.comparingInt(place -> pools.getOrDefault(place, List.of()).size()))
                .orElse(NOWHERE);
        pools.computeIfAbsent(emptiest, place -> new ArrayList<>()).add(p);
      }
    }
    pools.forEach(
        (place, pool) -> {
          int parts = (int) Math.ceil((double) pool.size() * wanted / places.size());
          cut(pool, parts).forEach(members -> groups.add(new Group(place, members)));
        });
    groups.sort(Comparator.comparing(group -> group.members().get(0)));
    return groups;
  }

  /** Into at most {@code parts} runs of nearly equal length, none empty. */
  private static List<List<Integer>> cut(List<Integer> all, int parts) {
    long size = all.size();
    return IntStream.range(0, parts)
        .mapToObj(i -> all.subList((int) (i * size / parts), (int) ((i + 1) * size / parts)))
        .filter(run -> !run.isEmpty())
        .toList();
  }
}
