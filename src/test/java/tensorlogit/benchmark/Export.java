package tensorlogit.benchmark;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Writes a workload for the peers in Python, which {@code scripts/benchmark_peers.py} reads. */
final class Export {
  private Export() {}

  /**
   * Big-endian doubles: rows, features, copies, 1 if wide, regParam, elasticNet and the optimum;
   * the features' units in the penalty; the labels; each row's count of entries; their columns;
   * their values. Features that do not vary are left out.
   */
  static void write(Path file, Workload workload, boolean wide, Referee referee, double optimum)
      throws IOException {
    RefereeRows rows = referee.rows;
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      write(out, rows.size, rows.features.length, workload.copies(), wide ? 1 : 0);
      write(out, workload.penalty().regParam(), workload.penalty().elasticNet(), optimum);
      write(out, referee.units);
      write(out, Arrays.stream(rows.labels).asDoubleStream().toArray());
      write(out, Arrays.stream(rows.columns).mapToDouble(columns -> columns.length).toArray());
      for (int[] columns : rows.columns) {
        write(out, Arrays.stream(columns).asDoubleStream().toArray());
      }
      for (double[] values : rows.values) {
        write(out, values);
      }
    }
  }

  private static void write(DataOutputStream out, double... values) throws IOException {
    for (double value : values) {
      out.writeDouble(value);
    }
  }
}
