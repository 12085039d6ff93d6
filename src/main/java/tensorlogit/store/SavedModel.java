package tensorlogit.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import tensorlogit.OffsetLogisticRegressionModel;
import tensorlogit.Version;
import tensorlogit.input.TrainingData;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.encoding.Term;
import tensorlogit.input.table.DataFiles;
import tensorlogit.input.table.FilePaths;

/**
 * A model folder: a stock MLlib model, which loads wherever Spark runs, and beside it one JSON file
 * that says how rows become its features. A model with an offset is an {@link
 * OffsetLogisticRegressionModel}.
 */
public final class SavedModel {
  /** The file that marks a folder as one of these. */
  public static final String MANIFEST = "tensorlogit.json";

  public static final Output.Kind KIND =
      Output.Kind.folderOf(
          MANIFEST, "\\..*\\.crc|(data/)?(data|metadata)(/(" + Output.Kind.SPARK_FILES + "))?");

  /** Rises only when an older release would misread the folder; new keys alone do not raise it. */
  private static final int FORMAT_VERSION = 2;

  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  /** The fingerprint ties the manifest to its coefficients. The first release wrote none. */
  private record Manifest(
      int formatVersion,
      String libraryVersion,
      String status,
      @Nullable String fingerprint,
      Map<String, Object> options,
      Encoding encoding) {}

  private final LogisticRegressionModel model;
  private final Manifest manifest;

  private SavedModel(LogisticRegressionModel model, Manifest manifest) {
    this.model = model;
    this.manifest = manifest;
  }

  /**
   * A model that was fitted to the data.
   *
   * @param status how the fit ended
   * @param options what it was asked for, as a record for people
   */
  public static SavedModel of(
      LogisticRegressionModel model,
      TrainingData data,
      String status,
      Map<String, Object> options) {
    return new SavedModel(
        model,
        new Manifest(
            formatOf(data.encoding()),
            Version.current(),
            status,
            fingerprint(model),
            options,
            data.encoding()));
  }

  /**
   * The oldest that holds it. Format 1 knows no offset, count, share or category with all levels.
   */
  private static int formatOf(Encoding encoding) {
    boolean allLevels =
        encoding.terms().stream()
            .anyMatch(term -> term instanceof Term.Category category && category.allLevels());
    return allLevels || encoding.offset() != null || encoding.hasNumericLabel() ? 2 : 1;
  }

  /** Writes a folder that does not exist yet. */
  public void write(SparkSession spark, Path folder) throws IOException {
    model.write().session(spark).save(folder.toString());
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    try (OutputStream out = FilePaths.system(hadoop, folder).create(new Path(folder, MANIFEST))) {
      JSON.writerWithDefaultPrettyPrinter().writeValue(out, manifest);
    }
  }

  public static SavedModel load(SparkSession spark, String typed) throws IOException {
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    Path folder = FilePaths.resolve(hadoop, typed);
    Manifest manifest = readManifest(FilePaths.system(hadoop, folder), folder, typed);
    boolean offset = manifest.encoding().offset() != null;
    List<FileStatus> parts = parts(hadoop, folder, offset, typed);
    LogisticRegressionModel model;
    try {
      model =
          (offset ? OffsetLogisticRegressionModel.read() : LogisticRegressionModel.read())
              .session(spark)
              .load(FilePaths.literal(folder));
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      FilePaths.refuseStaleChecksums(hadoop, parts);
      throw new InputException(
          FilePaths.hasColon(folder)
              ? "Spark cannot load a model from a path with a colon. Move or rename "
                  + folder.toUri().getPath()
                  + "."
              : "The model " + typed + " is damaged: " + Words.rootCause(e),
          e);
    }
    Encoding encoding = manifest.encoding();
    if ((manifest.fingerprint() != null && !manifest.fingerprint().equals(fingerprint(model)))
        || model.numFeatures() != encoding.width()
        || model.numClasses() != encoding.label().classes().size()) {
      throw new InputException(
          "The model "
              + typed
              + " is damaged: "
              + MANIFEST
              + " describes another model, as when one folder is copied over another. Copy it afresh into an empty folder.");
    }
    return new SavedModel(model, manifest);
  }

  /** Whether a path, from a model's folder down, belongs to the model itself. */
  static boolean isPart(String relativePath) {
    return relativePath.equals(MANIFEST) || relativePath.matches("(?s)(data|metadata)(/.*)?");
  }

  /** MLlib writes one file of each kind, and of several it would silently read the first. */
  private static List<FileStatus> parts(
      Configuration hadoop, Path folder, boolean offset, String typed) throws IOException {
    FileSystem system = FilePaths.system(hadoop, folder);
    List<FileStatus> parts = new ArrayList<>();
    for (String name :
        offset ? List.of("data/data", "data/metadata", "metadata") : List.of("data", "metadata")) {
      Path part = new Path(folder, name);
      List<FileStatus> files =
          system.exists(part)
              ? new DataFiles(hadoop, name, List.of(system.getFileStatus(part))).files()
              : List.of();
      if (files.size() != 1) {
        throw new InputException(
            "The model %s is damaged: its folder %s holds %s in place of one%s. Copy it afresh into an empty folder."
                .formatted(
                    typed,
                    name,
                    Words.count(files.size(), "file"),
                    files.isEmpty() ? "" : ", as when one model is copied over another"));
      }
      parts.addAll(files);
    }
    return parts;
  }

  /**
   * Of the numbers and not of their files, so that it holds when another Spark saves them again.
   */
  private static String fingerprint(LogisticRegressionModel model) {
    MessageDigest digest = DigestUtils.getSha256Digest();
    digest.update(model.uid().getBytes(StandardCharsets.UTF_8));
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES);
    for (double[] values :
        List.of(model.coefficientMatrix().toArray(), model.interceptVector().toArray())) {
      for (double value : values) {
        // A sparse matrix does not keep the sign of a zero.
        digest.update(bytes.putDouble(0, value + 0.0).array());
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /**
   * The model as a start for other data, whose features are the same but may come in another order.
   */
  public LogisticRegressionModel startFor(TrainingData data, String typed) {
    List<String> own = featureNames();
    List<String> wanted = data.featureNames();
    if (!classes().equals(data.classes())) {
      throw new InputException(
          "The initial model %s has the classes %s, but this data has %s."
              .formatted(typed, Words.quoteAll(classes()), Words.quoteAll(data.classes())));
    }
    if (own.equals(wanted)) {
      return model;
    }
    Map<String, Integer> positions = new LinkedHashMap<>();
    own.forEach(name -> positions.put(name, positions.size()));
    List<String> added = wanted.stream().filter(name -> !positions.containsKey(name)).toList();
    if (!added.isEmpty() || own.size() != wanted.size()) {
      wanted.forEach(positions::remove);
      throw new InputException(
          "The initial model %s has other features than this data. Only the model has: %s. Only the data has: %s."
              .formatted(
                  typed,
                  positions.isEmpty() ? "none" : Words.quoteAll(positions.keySet()),
                  added.isEmpty() ? "none" : Words.quoteAll(added)));
    }
    int sets = model.interceptVector().size();
    double[] old = model.coefficientMatrix().toArray();
    double[] moved = new double[old.length];
    for (int j = 0; j < wanted.size(); j++) {
      System.arraycopy(old, positions.getOrDefault(wanted.get(j), 0) * sets, moved, j * sets, sets);
    }
    return new LogisticRegressionModel(
        model.uid(),
        new DenseMatrix(sets, wanted.size(), moved),
        model.interceptVector(),
        model.numClasses(),
        sets > 1);
  }

  private static Manifest readManifest(FileSystem system, Path folder, String typed)
      throws IOException {
    Path file = new Path(folder, MANIFEST);
    if (!system.exists(folder)) {
      throw new InputException("There is no model folder " + typed + ".");
    }
    if (!system.getFileStatus(folder).isDirectory() || !system.exists(file)) {
      throw new InputException(
          typed + " is not a folder that train --model wrote: it has no " + MANIFEST + ".");
    }
    try (InputStream in = system.open(file)) {
      JsonNode tree = JSON.readTree(in);
      int version = tree.path("formatVersion").asInt();
      if (version > FORMAT_VERSION) {
        throw new InputException(
            "The model %s has format %s, from tensorlogit %s. This is %s, which reads formats up to %s: upgrade it."
                .formatted(
                    typed,
                    version,
                    tree.path("libraryVersion").asText(),
                    Version.current(),
                    FORMAT_VERSION));
      }
      if (version < 1 || !tree.hasNonNull("encoding") || !tree.hasNonNull("status")) {
        throw new InputException(
            "The model " + typed + " is damaged: " + MANIFEST + " is incomplete.");
      }
      return JSON.treeToValue(tree, Manifest.class);
    } catch (JsonProcessingException e) {
      throw new InputException(
          "The model %s is damaged: %s: %s".formatted(typed, MANIFEST, Words.rootCause(e)), e);
    }
  }

  public LogisticRegressionModel model() {
    return model;
  }

  /** How the fit ended, as {@code FitReport} names it. */
  public String status() {
    return manifest.status();
  }

  /** The label's values, in class order. */
  public List<String> classes() {
    return encoding().label().classes();
  }

  public List<String> featureNames() {
    return encoding().featureNames();
  }

  public Encoding encoding() {
    return manifest.encoding();
  }
}
