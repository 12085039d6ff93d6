package tensorlogit;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.sql.types.StructField;
import scala.Option;

/** The names of features and classes, from Spark ML's column metadata. */
final class ColumnNames {
  /** In the features column's metadata: the number that unnamed features count from. */
  private static final String FIRST_INDEX = "tensorlogit.firstFeatureIndex";

  /** In any column's metadata: what reports call it. */
  private static final String SHOWN_NAME = "tensorlogit.name";

  private ColumnNames() {}

  static String shown(StructField column) {
    return column.metadata().contains(SHOWN_NAME)
        ? column.metadata().getString(SHOWN_NAME)
        : column.name();
  }

  static List<String> features(StructField column, int count) {
    long first =
        column.metadata().contains(FIRST_INDEX) ? column.metadata().getLong(FIRST_INDEX) : 0;
    List<String> numbers = new Numbers(first, count);
    Option<Attribute[]> attributes = AttributeGroup.fromStructField(column).attributes();
    if (attributes.isEmpty() || attributes.get().length != count) {
      return numbers;
    }
    return IntStream.range(0, count)
        .mapToObj(j -> attributes.get()[j].name().getOrElse(() -> numbers.get(j)))
        .map(String.class::cast)
        .toList();
  }

  static List<String> classes(StructField column, int count) {
    Attribute attribute = Attribute.fromStructField(column);
    Option<String[]> values =
        attribute instanceof NominalAttribute nominal
            ? nominal.values()
            : attribute instanceof BinaryAttribute binary ? binary.values() : Option.empty();
    return values.isDefined() && values.get().length == count
        ? List.of(values.get())
        : new Numbers(0, count);
  }

  /** Consecutive numbers as text, made on demand: there may be millions. */
  private static final class Numbers extends AbstractList<String>
      implements RandomAccess, Serializable {
    private static final long serialVersionUID = 1;

    private final long first;
    private final int size;

    Numbers(long first, int size) {
      this.first = first;
      this.size = size;
    }

    @Override
    public String get(int index) {
      return Long.toString(first + Objects.checkIndex(index, size));
    }

    @Override
    public int size() {
      return size;
    }
  }
}
