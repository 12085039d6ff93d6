package tensorlogit.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import tensorlogit.evaluation.Scorer;
import tensorlogit.input.ScoringData;
import tensorlogit.input.encoding.EncodedRow;

/** Every input row in order, then its predicted label, each class's probability, and its flags. */
public record Predictions(StructType schema, JavaRDD<Row> rows) {

  /**
   * Scores the data lazily.
   *
   * @param typed whether labels that are numbers or booleans get that type, and are not text
   */
  public static Predictions of(ScoringData data, SavedModel saved, boolean typed) {
    List<String> classes = saved.classes();
    List<Object> labels = typed ? typedLabels(classes) : List.copyOf(classes);
    StructType schema = data.schema();
    Set<String> taken = new HashSet<>();
    Arrays.stream(schema.fieldNames()).forEach(name -> taken.add(name.toLowerCase(Locale.ROOT)));
    schema = schema.add(free("prediction", taken), typeOf(labels.get(0)));
    for (String name : classes) {
      schema = schema.add(free("probability_" + name, taken), DataTypes.DoubleType);
    }
    schema = schema.add(free("flags", taken), DataTypes.StringType);

    Scorer scorer = Scorer.of(saved.model(), saved.encoding());
    String offset = saved.encoding().offset();
    return new Predictions(schema, data.lines().map(line -> row(line, scorer, labels, offset)));
  }

  private static Row row(
      ScoringData.Line line, Scorer scorer, List<Object> labels, @Nullable String offset) {
    EncodedRow encoded = line.encoded();
    List<@Nullable Object> cells = new ArrayList<>(Arrays.asList(line.original()));
    StringJoiner flags = new StringJoiner("; ");
    if (Double.isNaN(encoded.values().offset())) {
      // Nothing can stand in for an offset.
      cells.addAll(Collections.nCopies(1 + labels.size(), null));
      flags.add("missing " + offset);
    } else {
      cells.add(labels.get(scorer.predict(encoded)));
      for (double log : scorer.logProbabilities(encoded)) {
        cells.add(Math.exp(log));
      }
    }
    encoded.missing().forEach(column -> flags.add("missing " + column));
    encoded.unseen().forEach(column -> flags.add("unseen " + column));
    cells.add(flags.toString());
    return RowFactory.create(cells.toArray());
  }

  /** A name that no other column has, even without regard to case, as Spark compares them. */
  private static String free(String name, Set<String> taken) {
    String free = name;
    while (!taken.add(free.toLowerCase(Locale.ROOT))) {
      free += "_";
    }
    return free;
  }

  private static List<Object> typedLabels(List<String> classes) {
    if (classes.stream().allMatch(name -> name.matches("true|false"))) {
      return classes.stream().<Object>map(Boolean::valueOf).toList();
    }
    if (classes.stream().allMatch(name -> name.matches("0|[+-]?[1-9]\\d{0,17}"))) {
      return classes.stream().<Object>map(Long::valueOf).toList();
    }
    return List.copyOf(classes);
  }

  private static DataType typeOf(Object label) {
    if (label instanceof Boolean) {
      return DataTypes.BooleanType;
    }
    return label instanceof Long ? DataTypes.LongType : DataTypes.StringType;
  }
}
