package tensorlogit.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.SparkSession;
import tensorlogit.Version;
import tensorlogit.input.TrainingData;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.encoding.Encoding;
import tensorlogit.input.table.FilePaths;

/**
 * A model folder: a stock MLlib model, which loads wherever Spark runs, and beside it one JSON file
 * that says how rows become its features.
 */
public final class SavedModel {
  /** The file that marks a folder as one of these. */
  public static final String MANIFEST = "tensorlogit.json";

  /** Rises only when an older release would misread the folder; new keys alone do not raise it. */
  private static final int FORMAT_VERSION = 1;

  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private record Manifest(
      int formatVersion,
      String libraryVersion,
      String status,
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
        model, new Manifest(FORMAT_VERSION, Version.current(), status, options, data.encoding()));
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
    LogisticRegressionModel model;
    try {
      model = LogisticRegressionModel.read().session(spark).load(FilePaths.literal(folder));
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      throw new InputException(
          FilePaths.hasColon(folder)
              ? "Spark cannot load a model from a path with a colon. Move or rename "
                  + folder.toUri().getPath()
                  + "."
              : "The model " + typed + " is damaged: " + Words.rootCause(e),
          e);
    }
    Encoding encoding = manifest.encoding();
    if (model.numFeatures() != encoding.width()
        || model.numClasses() != encoding.label().classes().size()) {
      throw new InputException(
          "The model " + typed + " is damaged: " + MANIFEST + " describes another model.");
    }
    return new SavedModel(model, manifest);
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
