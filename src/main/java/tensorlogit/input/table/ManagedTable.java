package tensorlogit.input.table;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.sql.SparkSession;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;

/**
 * The table formats whose folders also hold files that are no longer, or not yet, part of the
 * table.
 */
enum ManagedTable {
  DELTA("Delta"),
  ICEBERG("Iceberg"),
  HUDI("Hudi");

  private final String title;

  ManagedTable(String title) {
    this.title = title;
  }

  /** The format whose log is in this folder. */
  static Optional<ManagedTable> at(FileSystem system, Path folder) throws IOException {
    if (system.exists(new Path(folder, "_delta_log"))) {
      return Optional.of(DELTA);
    }
    if (system.exists(new Path(folder, ".hoodie"))) {
      return Optional.of(HUDI);
    }
    Path log = new Path(folder, "metadata");
    boolean iceberg =
        system.exists(log)
            && Arrays.stream(system.listStatus(log))
                .anyMatch(
                    file ->
                        file.getPath()
                            .getName()
                            .matches(".*\\.metadata\\.json(\\.gz)?|version-hint\\.text"));
    return iceberg ? Optional.of(ICEBERG) : Optional.empty();
  }

  /** Refuses files that lie in such a table, because only its log knows which of them count. */
  static void refuseParts(Configuration hadoop, DataFiles data) throws IOException {
    Set<Path> seen = new HashSet<>();
    for (FileStatus file : data.files()) {
      FileSystem system = FilePaths.system(hadoop, file.getPath());
      for (Path folder = file.getPath().getParent();
          folder != null && seen.add(folder);
          folder = folder.getParent()) {
        Optional<ManagedTable> format;
        try {
          format = at(system, folder);
        } catch (AccessDeniedException | AccessControlException e) {
          break; // A user may be allowed the data, and not what is above it.
        }
        if (format.isPresent()) {
          throw new InputException(
              "%s has files of the %s table %s, where rows may have been removed or replaced. Name that table's own folder."
                  .formatted(data.typed(), format.get().title, FilePaths.display(folder)));
        }
      }
    }
  }

  Table open(SparkSession spark, String typed, Path folder) {
    String source = name().toLowerCase(Locale.ROOT);
    try {
      return FrameTable.of(
          typed, title + " table", spark.read().format(source).load(folder.toString()));
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      boolean absent = ExceptionUtils.indexOfType(e, ClassNotFoundException.class) >= 0;
      throw new InputException(
          absent
              ? "%s is a table in %s's format, and Spark's source for it is not installed. Its files alone would give wrong rows. Add %s with spark-submit --packages, or export the table as Parquet."
                  .formatted(typed, title, title)
              : "Cannot read the %s table %s: %s".formatted(title, typed, Words.rootCause(e)),
          e);
    }
  }
}
