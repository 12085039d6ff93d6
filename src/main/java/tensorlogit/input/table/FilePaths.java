package tensorlogit.input.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import tensorlogit.input.cells.InputException;

/** Turns the paths that users type into Hadoop's paths and files. */
public final class FilePaths {
  private static final Pattern SCHEME = Pattern.compile("^[A-Za-z][A-Za-z0-9+.-]*:/");
  private static final Pattern GLOB = Pattern.compile("[*?\\[\\]{}\\\\]");

  private FilePaths() {}

  /** The absolute path, on Hadoop's default file system unless it names another. */
  public static Path resolve(Configuration hadoop, String typed) throws IOException {
    if (typed.isEmpty()) {
      throw new InputException("A path is empty.");
    }
    // Hadoop would read "export 12:30.csv" as a scheme and a path.
    Path path = SCHEME.matcher(typed).find() ? new Path(typed) : new Path(null, null, "./" + typed);
    if (typed.startsWith("/")) {
      path = new Path(null, null, typed);
    }
    try {
      return path.getFileSystem(hadoop).makeQualified(path);
    } catch (IOException e) {
      throw new InputException("Cannot reach " + typed + ": " + e.getMessage(), e);
    }
  }

  /** The path's file system, without the checksum files that Hadoop keeps beside local files. */
  public static FileSystem system(Configuration hadoop, Path path) throws IOException {
    FileSystem system = path.getFileSystem(hadoop);
    return system instanceof LocalFileSystem local ? local.getRaw() : system;
  }

  /** The path as Spark's readers need it, which take every path for a glob. */
  public static String literal(Path path) {
    return GLOB.matcher(path.toString()).replaceAll("\\\\$0");
  }

  /** Hadoop's globs, and so some of Spark's readers, fail on such a path. */
  public static boolean hasColon(Path path) {
    return path.toUri().getPath().lastIndexOf(':') > "/C:".indexOf(':');
  }

  /** The file or folder of that very name, or else whatever it matches as a glob. */
  public static List<FileStatus> matches(Configuration hadoop, String typed) throws IOException {
    Path path = resolve(hadoop, typed);
    FileSystem system = system(hadoop, path);
    if (system.exists(path)) {
      return List.of(system.getFileStatus(path));
    }
    List<FileStatus> found = new ArrayList<>();
    FileStatus[] globbed =
        GLOB.matcher(typed).find() && !hasColon(path) ? system.globStatus(path) : null;
    for (FileStatus match : globbed == null ? new FileStatus[0] : globbed) {
      if (!isHidden(match)) {
        found.add(match);
      }
    }
    if (found.isEmpty()) {
      throw new InputException("There is no file or folder " + typed + ".");
    }
    return found;
  }

  /** The files that hold something, at any depth, in the order of their names. */
  static List<FileStatus> files(Configuration hadoop, List<FileStatus> roots) throws IOException {
    List<FileStatus> files = new ArrayList<>();
    for (FileStatus root : roots) {
      if (root.isDirectory()) {
        List<FileStatus> inside =
            List.of(system(hadoop, root.getPath()).listStatus(root.getPath()));
        files.addAll(files(hadoop, inside.stream().filter(file -> !isHidden(file)).toList()));
      } else if (root.getLen() > 0) {
        files.add(root);
      }
    }
    files.sort(Comparator.comparing(file -> file.getPath().toString()));
    return files;
  }

  /** Spark's rule: markers such as _SUCCESS are hidden, but a partition such as _day=3 is not. */
  private static boolean isHidden(FileStatus file) {
    String name = file.getPath().getName();
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }
}
