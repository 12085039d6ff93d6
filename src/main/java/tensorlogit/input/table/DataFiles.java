package tensorlogit.input.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;

/**
 * The files that a path means: those that hold something, at any depth, in the order of their
 * names.
 */
public final class DataFiles {
  /** What Hadoop, Flume, Flink, browsers and sync tools call a file until it is whole. */
  private static final Pattern UNFINISHED =
      Pattern.compile(
          "(?is).*(\\._COPYING_|\\.(tmp|temp|part|partial|filepart|crdownload)|\\.inprogress(\\..*)?)");

  private final String typed;
  private final List<FileStatus> files = new ArrayList<>();
  private final List<String> unfinished = new ArrayList<>();

  /** For each file, the folders named like region=a between the path and it, from the top down. */
  private final Map<Path, List<Path>> partitions = new HashMap<>();

  private final boolean single;

  /** Lists what {@link FilePaths#matches} found for a path. */
  public DataFiles(Configuration hadoop, String typed, List<FileStatus> roots) throws IOException {
    this.typed = typed;
    this.single = roots.size() == 1 && roots.get(0).isFile();
    for (FileStatus root : roots) {
      add(
          FilePaths.system(hadoop, root.getPath()),
          root,
          List.of(),
          UNFINISHED.matcher(typed).matches() || (root.isDirectory() && roots.size() == 1));
    }
    files.sort(Comparator.comparing(file -> file.getPath().toString()));
  }

  private void add(FileSystem system, FileStatus entry, List<Path> above, boolean named)
      throws IOException {
    String name = entry.getPath().getName();
    if (!named
        && !(entry.isDirectory() && name.contains("="))
        && UNFINISHED.matcher(name).matches()) {
      unfinished.add(name);
    } else if (entry.isDirectory()) {
      for (FileStatus inner : system.listStatus(entry.getPath())) {
        boolean partition = inner.isDirectory() && inner.getPath().getName().indexOf('=') > 0;
        if (!FilePaths.isHidden(inner)) {
          add(
              system,
              inner,
              partition
                  ? Stream.concat(above.stream(), Stream.of(inner.getPath())).toList()
                  : above,
              false);
        }
      }
    } else if (entry.getLen() > 0) {
      files.add(entry);
      partitions.put(entry.getPath(), above);
    }
  }

  public List<FileStatus> files() {
    return files;
  }

  /** The path as the user gave it. */
  String typed() {
    return typed;
  }

  /** Whether that path is one file. */
  boolean single() {
    return single;
  }

  /** A file's name in messages. */
  String display(Object file) {
    return single ? typed : FilePaths.display(file);
  }

  Optional<String> unfinishedWarning() {
    return unfinished.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Passed over %s in %s whose name says that it is still being written: %s."
                .formatted(
                    Words.count(unfinished.size(), "file"),
                    typed,
                    Words.quoteAll(unfinished.stream().sorted().toList())));
  }

  /** The folder above a file's partitions, if it has any. */
  Optional<Path> partitionBase(FileStatus file) {
    return partitions.getOrDefault(file.getPath(), List.of()).stream()
        .findFirst()
        .map(Path::getParent);
  }

  /** The columns that a file's folders give it, with their values. */
  Map<String, String> partition(FileStatus file) {
    Map<String, String> columns = new LinkedHashMap<>();
    for (Path folder : partitions.getOrDefault(file.getPath(), List.of())) {
      String[] pair = folder.getName().split("=", 2);
      String value =
          pair[1].equals(ExternalCatalogUtils.DEFAULT_PARTITION_NAME())
              ? ""
              : ExternalCatalogUtils.unescapePathName(pair[1]);
      columns.put(Words.tidy(ExternalCatalogUtils.unescapePathName(pair[0])), value);
    }
    return columns;
  }

  /** The partition columns, which every file must have. */
  List<String> partitionColumns() {
    Set<String> names = partition(files.get(0)).keySet();
    for (FileStatus file : files) {
      if (!partition(file).keySet().equals(names)) {
        throw new InputException(
            "The folders of %s and %s name different partition columns. Read them apart, or move one."
                .formatted(display(files.get(0).getPath()), display(file.getPath())));
      }
    }
    return List.copyOf(names);
  }
}
