package tensorlogit.store;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.table.DataFiles;
import tensorlogit.input.table.FilePaths;

/**
 * A file or folder that appears whole or not at all. It is written under a hidden name beside its
 * place, and then renamed; what it replaces is deleted only after that.
 */
public final class Output {
  /**
   * What is written, and so what --overwrite may replace.
   *
   * @param marker for a folder, a file that an earlier output of this kind holds
   * @param own a pattern for the paths inside such a folder that are ours; the others are the
   *     user's
   */
  public record Kind(@Nullable String marker, String own) {
    public static final Kind FILE = new Kind(null, "");

    /** What Spark and Hadoop put in a folder that they write. */
    static final String SPARK_FILES =
        "part-\\d+(-[\\w.-]+)?|_(SUCCESS|(common_)?metadata|(started|committed)_\\w+)|\\..*\\.crc";

    public static Kind folderOf(String marker, String others) {
      return new Kind(marker, Pattern.quote(marker) + "|" + others);
    }

    boolean owns(String relativePath) {
      return relativePath.matches(own);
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
  private final List<String> warnings = new ArrayList<>();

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
      output.spare(hadoop, input);
    }
    output.spareModels();
    output.requireVacancy();
    output.requireWritable();
    return output;
  }

  private void spare(Configuration hadoop, String input) throws IOException {
    List<FileStatus> roots = FilePaths.matches(hadoop, input);
    List<FileStatus> read = new ArrayList<>(roots);
    read.addAll(new DataFiles(hadoop, input, roots).files());
    for (FileStatus file : read) {
      if (holds(real(FilePaths.system(hadoop, file.getPath()), file.getPath()))) {
        throw new IllegalArgumentException(
            "Writing %s would replace the input %s. Choose another path."
                .formatted(typed, FilePaths.display(file.getPath())));
      }
    }
    for (FileStatus root : roots) {
      String inside =
          relative(real(FilePaths.system(hadoop, root.getPath()), root.getPath()), target);
      if (inside != null && !inside.matches("[._].*")) {
        warnings.add(
            "%s lies inside %s, so the next command that reads that folder will take it for data."
                .formatted(typed, input));
      }
    }
  }

  /** Whichever command wrote it, a model is only ever replaced whole. */
  private void spareModels() throws IOException {
    for (Path folder = target.getParent(); folder != null; folder = folder.getParent()) {
      if (SavedModel.isPart(String.valueOf(relative(folder, target)))
          && system.exists(new Path(folder, SavedModel.MANIFEST))) {
        throw new IllegalArgumentException(
            "Writing %s would damage the model %s. Choose another path."
                .formatted(typed, FilePaths.display(folder)));
      }
    }
  }

  /**
   * The path from a folder down to something in it, which is empty for the folder itself; else
   * null.
   */
  private static @Nullable String relative(Path folder, Path path) {
    URI inside = folder.toUri().relativize(path.toUri());
    return inside.isAbsolute() ? null : inside.getPath();
  }

  /** The path without local symbolic links, so that two names of one file compare equal. */
  private static Path real(FileSystem system, Path path) throws IOException {
    return system instanceof RawLocalFileSystem local
        ? system.makeQualified(
            new Path(null, null, local.pathToFile(path).getCanonicalFile().toURI().getPath()))
        : path;
  }

  /** Whether writing this output would replace a model that is to be written, or a part of it. */
  public boolean collidesWithModel(Output model) {
    return holds(model.target) || SavedModel.isPart(String.valueOf(relative(model.target, target)));
  }

  /** What the user should know of the path that they chose. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  private boolean holds(Path path) {
    return relative(target, path) != null;
  }

  private void requireVacancy() throws IOException {
    if (!system.exists(target)) {
      return;
    }
    boolean folder = system.getFileStatus(target).isDirectory();
    if (folder == (kind.marker() == null)) {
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
    if (folder && !system.exists(new Path(target, String.valueOf(kind.marker())))) {
      throw new IllegalArgumentException(
          typed
              + " is a folder that this command did not write, so not even --overwrite replaces it. Name a new folder.");
    }
    if (!overwrite) {
      throw new IllegalArgumentException(
          typed + " already exists. Pass --overwrite to replace it.");
    }
    if (folder) {
      usersEntries(target);
    }
  }

  /** What the user has added to an earlier output, which will be moved into the new one. */
  private List<Path> usersEntries(Path folder) throws IOException {
    List<Path> theirs = new ArrayList<>();
    for (FileStatus entry : system.listStatus(folder)) {
      String name = entry.getPath().getName();
      if (!kind.owns(name)) {
        theirs.add(entry.getPath());
      } else if (entry.isDirectory()) {
        for (FileStatus inner : system.listStatus(entry.getPath())) {
          String path = name + "/" + inner.getPath().getName();
          if (!kind.owns(path)) {
            throw new IllegalArgumentException(
                "%s holds %s, which this command did not write and would lose. Move it out first."
                    .formatted(typed, path));
          }
        }
      }
    }
    return theirs;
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
      if (WriteFailure.isFullDisk(e)) {
        throw new WriteFailure(typed, e);
      }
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

    Path draft = new Path(workshop, "draft");
    try {
      try {
        system.mkdirs(workshop);
        // Hadoop's shutdown hook then removes it after an interrupt.
        system.deleteOnExit(workshop);
        author.write(draft);
      } catch (Exception | FSError e) { // Hadoop turns a failed local write into an Error.
        if (e instanceof IOException || e instanceof FSError || WriteFailure.isFullDisk(e)) {
          throw new WriteFailure(typed, e);
        }
        throw e;
      }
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
    if (replacing && kind.marker() != null) {
      for (Path entry : usersEntries(old)) {
        rename(entry, new Path(target, new Path(null, null, "./" + entry.getName())));
      }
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
