package tensorlogit.input.table;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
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
    // With Hive on the class path there are two wrappers.
    while (system instanceof FilterFileSystem wrapper
        && "file".equals(system.getUri().getScheme())) {
      system = wrapper.getRawFileSystem();
    }
    return system;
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

  /**
   * Spark's rule: markers such as _SUCCESS are hidden, but a partition such as _day=3 is not. So
   * are Office's locks.
   */
  static boolean isHidden(FileStatus file) {
    String name = file.getPath().getName();
    return name.startsWith(".")
        || name.startsWith("~$")
        || name.endsWith("_$folder$")
        || (name.startsWith("_") && !name.contains("="));
  }

  /** A file's name in messages. */
  public static String display(Object path) {
    return path.toString().replaceFirst("^file:(//)?", "");
  }

  /** After one of Spark's readers has failed, says so if the cause is a local file's checksum. */
  public static void refuseStaleChecksums(Configuration hadoop, List<FileStatus> files) {
    for (FileStatus file : files) {
      Path path = file.getPath();
      if (!"file".equals(path.toUri().getScheme()) || hasColon(path)) {
        continue;
      }
      try (InputStream checked = path.getFileSystem(hadoop).open(path)) {
        checked.transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        if (e instanceof ChecksumException || e instanceof EOFException) {
          throw new InputException(
              "%s does not match the checksum that Hadoop saved beside it. If it was changed on purpose, delete %s; otherwise it is damaged."
                  .formatted(
                      display(path),
                      display(new Path(path.getParent(), "." + path.getName() + ".crc"))),
              e);
        }
      }
    }
  }
}
