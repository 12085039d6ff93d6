package tensorlogit.input.formats;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.linalg.DenseVector;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputLimits;
import tensorlogit.input.cells.Words;
import tensorlogit.input.text.Lines;
import tensorlogit.input.text.MalformedText;
import tensorlogit.input.text.RowParser;
import tensorlogit.input.text.TextRow;

/**
 * One JSON object on each line. Spark's own reader sorts the keys, so that the last column is lost,
 * and cannot name the line of a fault.
 *
 * @param skip the lines to pass over at the top of each file
 * @param columns each key's position. While it is null a row is one cell, the list of its fields.
 */
public record JsonLinesParser(int skip, @Nullable Map<String, Integer> columns)
    implements RowParser {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          // Python writes NaN.
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(InputLimits.JSON_DEPTH).build())
          .build();

  /** What a value is. */
  public enum Shape {
    NULL,
    NUMBER,
    TEXT,
    VECTOR,
    NESTED
  }

  /** One key, with its value and that value's text. */
  public record Field(String key, Shape shape, @Nullable Object value, @Nullable String original) {}

  public static boolean recognises(String firstLine) {
    return firstLine.strip().matches("(?s)\\{\\s*(\".*|\\})");
  }

  @Override
  public @Nullable TextRow parse(String line, Lines more) throws IOException {
    String text = line.strip();
    if (Words.tidy(text).isEmpty()) {
      return null;
    }
    List<Field> fields = fields(text, more.count());
    if (columns == null) {
      Object[] cell = {fields};
      return TextRow.data(more.count(), cell, cell);
    }
    @Nullable Object[] values = new Object[columns.size()];
    @Nullable Object[] original = new Object[columns.size()];
    for (Field field : fields) {
      Integer column = columns.get(field.key());
      if (column == null) {
        throw new MalformedText(more.count(), "the file changed while it was being read.");
      }
      values[column] = field.value();
      original[column] = field.original();
    }
    return TextRow.data(more.count(), values, original);
  }

  private static List<Field> fields(String line, long number) throws IOException {
    List<Field> fields = new ArrayList<>();
    Set<String> keys = new HashSet<>();
    try (JsonParser json = JSON.createParser(line)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw notAnObject(number, "it begins " + Words.quote(line));
      }
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        String key = Words.tidy(name);
        if (!keys.add(key)) {
          throw new MalformedText(number, "the key " + Words.quote(key) + " is repeated.");
        }
        if (keys.size() > InputLimits.COLUMNS) {
          throw new MalformedText(number, tooManyKeys());
        }
        fields.add(field(key, json, line));
      }
      if (json.nextToken() != null) {
        throw notAnObject(number, "more follows the first object");
      }
    } catch (StreamConstraintsException e) {
      throw new MalformedText(
          number,
          "the JSON is beyond the limits of %s levels of nesting, 1000 digits in a number and 20 million characters in a string."
              .formatted(InputLimits.JSON_DEPTH));
    } catch (JsonProcessingException e) {
      throw notAnObject(
          number,
          String.valueOf(e.getOriginalMessage()).split("\\n| \\(start marker|: enable ", 2)[0]);
    }
    return fields;
  }

  public static String tooManyKeys() {
    return "there are more keys than the limit of " + InputLimits.COLUMNS + " columns.";
  }

  private static MalformedText notAnObject(long number, String cause) {
    return new MalformedText(
        number, "the line is not one whole JSON object, as JSON Lines requires: " + cause + ".");
  }

  private static Field field(String key, JsonParser json, String line) throws IOException {
    JsonToken token = json.nextToken();
    if (token == JsonToken.VALUE_NULL) {
      return new Field(key, Shape.NULL, null, null);
    }
    if (token.isScalarValue()) {
      return new Field(
          key,
          token.isNumeric() ? Shape.NUMBER : Shape.TEXT,
          Words.tidy(json.getText()),
          json.getText());
    }
    int from = (int) json.currentLocation().getCharOffset() - 1;
    boolean vector = token == JsonToken.START_ARRAY;
    DoubleStream.Builder numbers = DoubleStream.builder();
    for (token = json.nextToken(); !token.isStructEnd(); token = json.nextToken()) {
      vector &= token.isNumeric() || token == JsonToken.VALUE_NULL;
      if (vector) {
        numbers.add(token.isNumeric() ? json.getDoubleValue() : Double.NaN);
      }
      json.skipChildren();
    }
    String text = line.substring(from, (int) json.currentLocation().getCharOffset());
    return vector
        ? new Field(key, Shape.VECTOR, new DenseVector(numbers.build().toArray()), text)
        : new Field(key, Shape.NESTED, text, text);
  }
}
