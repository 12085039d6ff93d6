package tensorlogit.input.encoding;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.columns.Levels;
import tensorlogit.input.columns.Levels.Level;
import tensorlogit.input.columns.Levels.Match;

/** How one column becomes features. Stored with the model, so the names here are a file format. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = Term.Numeric.class, name = "number"),
  @JsonSubTypes.Type(value = Term.Category.class, name = "category"),
  @JsonSubTypes.Type(value = Term.Block.class, name = "vector")
})
public sealed interface Term extends Serializable {
  String column();

  /** The number of its features. */
  int width();

  List<String> featureNames();

  /** One feature. The mean stands in for a missing value. */
  record Numeric(String column, double mean) implements Term {
    @Override
    public int width() {
      return 1;
    }

    @Override
    public List<String> featureNames() {
      return List.of(column);
    }
  }

  /**
   * An indicator for each level but the first, which is the baseline.
   *
   * @param levels their keys, in sorted order but for a chosen baseline
   * @param names the same levels as features' names spell them
   * @param commonest the level that stands in for a missing or unseen one
   * @param allLevels whether the first has an indicator too
   */
  record Category(
      String column,
      Match match,
      List<String> levels,
      List<String> names,
      int commonest,
      boolean allLevels)
      implements Term {

    /** {@code baseline} is null for the first in sorted order. */
    public static Category of(
        String column, Levels all, @Nullable Level baseline, boolean allLevels) {
      List<Level> kept =
          all.kept().stream()
              .sorted(Comparator.comparing(level -> !level.equals(baseline)))
              .toList();
      // In sorted order, so that the baseline does not decide among equally common levels.
      int commonest =
          all.kept().stream()
              .max(Comparator.comparingLong(Level::kept))
              .map(kept::indexOf)
              .orElse(0);
      // The key, so that 2.0 and TRUE are named like 2 and true; but a postcode keeps its zeros.
      List<String> names =
          kept.stream()
              .map(level -> level.spelling().matches("0\\d+") ? level.spelling() : level.key())
              .toList();
      return new Category(
          column,
          all.match(),
          kept.stream().map(Level::key).toList(),
          names,
          commonest,
          allLevels && kept.size() > 1);
    }

    /** The first level that has a feature. */
    int firstLevel() {
      return allLevels ? 0 : 1;
    }

    @Override
    public int width() {
      return levels.size() - firstLevel();
    }

    @Override
    public List<String> featureNames() {
      return names.stream().skip(firstLevel()).map(name -> column + "=" + name).toList();
    }
  }

  /**
   * A vector column, or the pairs of a LIBSVM file.
   *
   * @param indexBase the index that such a file gives the first feature; null for a vector column
   * @param names the elements' own names, if they have any
   */
  record Block(String column, int width, @Nullable Integer indexBase, List<String> names)
      implements Term {
    @Override
    public List<String> featureNames() {
      return names.isEmpty()
          ? IntStream.range(0, width).mapToObj(i -> column + "[" + i + "]").toList()
          : names;
    }
  }
}
