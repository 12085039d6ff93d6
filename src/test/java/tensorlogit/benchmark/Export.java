package tensorlogit.benchmark;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.ml.linalg.SparseVector;
import tensorlogit.testing.Rows;

/**
 * Writes a binary workload for the peers in Python, which {@code scripts/benchmark_peers.py} reads.
 */
final class Export {
  private Export() {}

  /**
   * Big-endian doubles: rows, features, copies, regParam, elasticNet and the optimum; the features'
   * deviations; the labels; each row's count of non-zeros; their columns; their values.
   */
  static void write(Path file, Workload workload, Rows rows, Referee referee, double optimum)
      throws IOException {
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      write(
          out,
          rows.size(),
          rows.features(),
          workload.copies(),
          workload.regParam(),
          workload.elasticNet(),
          optimum);
      write(out, referee.deviations());
      write(out, rows.examples().stream().mapToDouble(Rows.Example::label).toArray());
      write(out, rows.examples().stream().mapToDouble(e -> e.features().numNonzeros()).toArray());
      for (Rows.Example e : rows.examples()) {
        for (int column : e.features().toSparse().indices()) {
          out.writeDouble(column);
        }
      }
      for (Rows.Example e : rows.examples()) {
        SparseVector x = e.features().toSparse();
        write(out, x.values());
      }
    }
  }

  private static void write(DataOutputStream out, double... values) throws IOException {
    for (double value : values) {
      out.writeDouble(value);
    }
  }
}
