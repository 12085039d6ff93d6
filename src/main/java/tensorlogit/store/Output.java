package tensorlogit.store;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import tensorlogit.input.table.FilePaths;

/**
 * A file or folder that appears whole or not at all. It is written under a hidden name beside its
 * place, and then renamed; what it replaces is deleted only after that.
 */
public final class Output {
  /**
   * What is written, and so what --overwrite may replace.
   *
   * @param markers for a folder, files of which an earlier output of this kind holds at least one
   */
  public record Kind(List<String> markers) {
    public static final Kind FILE = new Kind(List.of());

    public static Kind folderOf(String... markers) {
      return new Kind(List.of(markers));
    }
  }

  /** Creates the file or folder at a path that does not exist yet. */
  public interface Author {
    void write(Path draft) throws IOException;
  }

  private final FileSystem system;
  private final Path target;
  private final String typed;
  private final boolean overwrite;
  private final Kind kind;

  private Output(FileSystem system, Path target, String typed, boolean overwrite, Kind kind) {
    this.system = system;
    this.target = target;
    this.typed = typed;
    this.overwrite = overwrite;
    this.kind = kind;
  }

  /**
   * Checks now, before any long work, that the path can be written.
   *
   * @param inputs paths that the command reads, which the output must not replace
   */
  public static Output claim(
      Configuration hadoop, String typed, boolean overwrite, Kind kind, String... inputs)
      throws IOException {
    Path named = FilePaths.resolve(hadoop, typed);
    FileSystem system = FilePaths.system(hadoop, named);
    Output output = new Output(system, real(system, named), typed, overwrite, kind);
    for (String input : inputs) {
      for (FileStatus match : FilePaths.matches(hadoop, input)) {
        if (output.holds(real(FilePaths.system(hadoop, match.getPath()), match.getPath()))) {
          throw new IllegalArgumentException(
              "Writing " + typed + " would replace the input " + input + ". Choose another path.");
        }
      }
    }
    output.requireVacancy();
    output.requireWritable();
    return output;
  }

  /** The path without local symbolic links, so that two names of one file compare equal. */
  private static Path real(FileSystem system, Path path) throws IOException {
    return system instanceof RawLocalFileSystem local
        ? system.makeQualified(
            new Path(null, null, local.pathToFile(path).getCanonicalFile().toURI().getPath()))
        : path;
  }

  /** Whether replacing this output would also replace the other. */
  public boolean holds(Output other) {
    return holds(other.target);
  }

  private boolean holds(Path path) {
    for (Path at = path; at != null; at = at.getParent()) {
      if (at.equals(target)) {
        return true;
      }
    }
    return false;
  }

  private void requireVacancy() throws IOException {
    if (!system.exists(target)) {
      return;
    }
    boolean folder = system.getFileStatus(target).isDirectory();
    if (folder == kind.markers().isEmpty()) {
      throw new IllegalArgumentException(
          "%s is a %s, but a %s is to be written there. Choose another path."
              .formatted(typed, folder ? "folder" : "file", folder ? "file" : "folder"));
    }
    if (!folder
        && system instanceof RawLocalFileSystem local
        && !local.pathToFile(target).isFile()) {
      throw new IllegalArgumentException(typed + " is a device or a pipe. Name an ordinary file.");
    }
    if (holds(system.getWorkingDirectory())) {
      throw new IllegalArgumentException(
          typed + " holds the current folder, and would be replaced whole. Name a new folder.");
    }
    if (folder && system.listStatus(target).length == 0) {
      return;
    }
    if (folder && !isEarlierOutput()) {
      throw new IllegalArgumentException(
          typed
              + " is a folder that this command did not write, so not even --overwrite replaces it. Name a new folder.");
    }
    if (!overwrite) {
      throw new IllegalArgumentException(
          typed + " already exists. Pass --overwrite to replace it.");
    }
  }

  private boolean isEarlierOutput() throws IOException {
    for (String marker : kind.markers()) {
      if (system.exists(new Path(target, marker))) {
        return true;
      }
    }
    return false;
  }

  /** Tries the nearest folder that exists, so that a run that fails later has created nothing. */
  private void requireWritable() throws IOException {
    Path folder = target.getParent();
    while (folder.getParent() != null && !system.exists(folder)) {
      folder = folder.getParent();
    }
    Path probe = hiddenIn(folder);
    try {
      system.create(probe, false).close();
      system.delete(probe, false);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot write %s: %s is not a folder that you may write to."
              .formatted(typed, folder.toUri().getPath()),
          e);
    }
  }

  private static Path hiddenIn(Path folder) {
    return new Path(folder, ".tensorlogit-" + UUID.randomUUID());
  }

  /**
   * Lets the author write a draft, and puts it in place. The draft's folder is free for scratch
   * files.
   */
  public void write(Author author) throws IOException {
    Path workshop = hiddenIn(target.getParent());
    system.mkdirs(workshop);
    // Hadoop's shutdown hook then removes it after an interrupt.
    system.deleteOnExit(workshop);
    try {
      Path draft = new Path(workshop, "draft");
      author.write(draft);
      publish(draft);
    } finally {
      system.delete(workshop, true);
      system.cancelDeleteOnExit(workshop);
    }
  }

  private void publish(Path draft) throws IOException {
    requireVacancy();
    Path old = hiddenIn(target.getParent());
    boolean replacing = system.exists(target);
    if (replacing) {
      rename(target, old);
    }
    try {
      rename(draft, target);
    } catch (IOException e) {
      if (replacing) {
        rename(old, target);
      }
      throw e;
    }
    system.delete(old, true);
  }

  private void rename(Path from, Path to) throws IOException {
    if (!system.rename(from, to)) {
      throw new IOException("Could not rename " + from + " to " + to + ".");
    }
  }

  public void writeText(String text) throws IOException {
    write(draft -> create(draft, text));
  }

  /** Writes a folder of text files, by name. */
  public void writeFiles(Map<String, String> files) throws IOException {
    write(
        draft -> {
          system.mkdirs(draft);
          for (Map.Entry<String, String> file : files.entrySet()) {
            create(new Path(draft, file.getKey()), file.getValue());
          }
        });
  }

  private void create(Path file, String text) throws IOException {
    try (OutputStream out = system.create(file, false)) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  FileSystem system() {
    return system;
  }

  /** The path as the user typed it. */
  @Override
  public String toString() {
    return typed;
  }
}
