package tensorlogit.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Gives each cluster a fold. Many are spread by chance; few are dealt in turn, since chance would
 * leave a fold without any.
 *
 * @param few the ranks of all clusters in ascending order, or none if they are many
 */
public record ClusterFolds(int count, long seed, long[] few) implements Serializable {
  /** With more clusters than this for each fold, the folds' numbers of them differ by some 10%. */
  private static final int FEW_PER_FOLD = 100;

  static ClusterFolds of(Dataset<?> data, String column, int count, long seed) {
    int most = FEW_PER_FOLD * count;
    List<Row> found =
        data.select(DetailPlaces.hashOf(data, column).as("cluster"))
            .na()
            .drop()
            .distinct()
            .takeAsList(most + 1);
    if (found.size() < count) {
      throw new IllegalArgumentException(
          "Each of the %s folds holds out whole clusters, but there are only %s: use fewer folds."
              .formatted(count, found.size()));
    }
    long[] ranks = found.stream().mapToLong(row -> rank(row.getLong(0), seed)).sorted().toArray();
    return new ClusterFolds(count, seed, ranks.length > most ? new long[0] : ranks);
  }

  private static long rank(long cluster, long seed) {
    return new SplittableRandom(cluster + seed).nextLong();
  }

  int foldOf(long cluster) {
    long rank = rank(cluster, seed);
    int place = Arrays.binarySearch(few, rank);
    return Math.floorMod(place >= 0 ? place : rank, count);
  }
}
