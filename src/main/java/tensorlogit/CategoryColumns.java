package tensorlogit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import scala.Option;

/** Finds the features that are the levels of one categorical column. */
final class CategoryColumns {
  /**
   * In the features column's metadata: each category's column, first feature, width and baseline.
   */
  static final String METADATA = "tensorlogit.categories";

  /** The features from {@code first} to just before {@code end}. */
  record Span(String column, int first, int end) {}

  private CategoryColumns() {}

  /**
   * As the command line declares them, or else as Spark's encoders leave them: runs of binary
   * attributes that are named "column_level".
   *
   * @param columns those of the data set, which tell where such a name divides
   */
  static List<Span> of(StructField features, List<String> columns) {
    List<Span> spans = new ArrayList<>();
    if (features.metadata().contains(METADATA)) {
      for (Metadata one : features.metadata().getMetadataArray(METADATA)) {
        int first = (int) one.getLong("first");
        spans.add(new Span(one.getString("column"), first, first + (int) one.getLong("width")));
      }
      return spans;
    }
    Option<Attribute[]> attributes = AttributeGroup.fromStructField(features).attributes();
    for (int j = 0; attributes.isDefined() && j < attributes.get().length; j++) {
      Attribute attribute = attributes.get()[j];
      String name = attribute.name().isDefined() ? attribute.name().get() : "";
      if (attribute instanceof BinaryAttribute
          && name.indexOf('_') > 0
          && !columns.contains(name)) {
        add(spans, columnOf(name, columns), j, columns);
      }
    }
    return spans;
  }

  private static String columnOf(String name, List<String> columns) {
    return columns.stream()
        .filter(column -> name.startsWith(column + "_"))
        .max(Comparator.comparingInt(String::length))
        .orElse(name.substring(0, name.lastIndexOf('_')));
  }

  private static void add(List<Span> spans, String column, int feature, List<String> columns) {
    Span span = new Span(column, feature, feature + 1);
    while (!spans.isEmpty()) {
      Span last = spans.get(spans.size() - 1);
      boolean lastIsShorter = last.column.length() <= span.column.length();
      String shorter = lastIsShorter ? last.column : span.column;
      String longer = lastIsShorter ? span.column : last.column;
      // Where the columns are gone, a level's own underscore makes its column seem longer.
      boolean same =
          longer.equals(shorter) || (longer.startsWith(shorter + "_") && !columns.contains(longer));
      if (last.end != span.first || !same) {
        break;
      }
      span = new Span(shorter, spans.remove(spans.size() - 1).first, span.end);
    }
    spans.add(span);
  }
}
