package tensorlogit.input.columns;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import tensorlogit.input.cells.InputException;
import tensorlogit.input.cells.Words;
import tensorlogit.input.table.Table;
import tensorlogit.input.table.Table.CellType;

/**
 * Which column is what, as far as names and types decide it. Columns are positions in the table.
 *
 * @param candidates the columns that may become features
 * @param insisted those of them that the user named, which are never left out
 * @param labelReason how the label was chosen, in words
 * @param baselines the reference level that the user named, by column
 */
public record ColumnRoles(
    int label,
    String labelReason,
    Map<SideColumn, Integer> sides,
    Map<Integer, String> baselines,
    List<Integer> candidates,
    Set<Integer> insisted,
    Set<Integer> categorical,
    Set<Integer> numeric,
    List<String> warnings) {

  public static ColumnRoles of(Table table, ColumnChoice choice) {
    if (table.isLibsvm()
        && choice.names().stream().anyMatch(name -> !name.equalsIgnoreCase("label"))) {
      throw new InputException(
          table.name()
              + " is LIBSVM, which has no named columns: --label, --features, --ignore,"
              + " --categorical, --numeric, --weight, --offset, --trials and --cluster are for tables.");
    }
    ColumnFinder names = new ColumnFinder(table);
    Map<SideColumn, Integer> sides = sides(table, names, choice);
    List<Integer> features = names.requireAll(choice.features(), "--features");
    Set<Integer> ignored = new HashSet<>(names.requireAll(choice.ignore(), "--ignore"));
    Set<Integer> categorical =
        new HashSet<>(names.requireAll(choice.categorical(), "--categorical"));

    Set<Integer> numeric = new HashSet<>(names.requireAll(choice.numeric(), "--numeric"));
    for (int column : numeric) {
      requireSingleValues(table, column, "a number");
      if (categorical.contains(column)) {
        throw new InputException(
            Words.quote(names.name(column)) + " is in both --numeric and --categorical.");
      }
    }
    int label;
    String reason = "";
    if (choice.label() != null) {
      label = names.require(choice.label(), "--label");
    } else if (names.find("label").isPresent()) {
      label = names.require("label", "the label");
    } else {
      Set<Integer> taken = new HashSet<>(ignored);
      taken.addAll(sides.values());
      label =
          IntStream.range(0, table.columns().size())
              .filter(i -> !taken.contains(i) && !table.isPartition(i))
              .filter(i -> table.columns().get(i).named() || !table.hasHeader())
              .max()
              .orElseThrow(() -> new InputException("No column is left to be the label."));
      reason = " (the last column; --label chooses another)";
    }
    requireSingleValues(table, label, "the label");

    categorical.forEach(column -> requireSingleValues(table, column, "a category"));
    if (features.contains(label)
        || ignored.contains(label)
        || sides.getOrDefault(SideColumn.WEIGHT, -1) == label) {
      throw new InputException(
          "%s is the label%s, so it cannot also be in --features, --ignore or --weight."
              .formatted(Words.quote(names.name(label)), reason));
    }
    for (Map.Entry<SideColumn, Integer> side : sides.entrySet()) {
      int column = side.getValue();
      if (column == label || (side.getKey() == SideColumn.CLUSTER && features.contains(column))) {
        throw new InputException(
            "%s cannot be both %s and %s."
                .formatted(
                    Words.quote(names.name(column)),
                    side.getKey().flag(),
                    column == label ? "the label" : "in --features"));
      }
    }
    for (int column : features) {
      if (ignored.contains(column) || table.columns().get(column).type() == CellType.UNSUPPORTED) {
        throw new InputException(
            Words.quote(names.name(column))
                + (ignored.contains(column)
                    ? " is in both --features and --ignore."
                    : " has a nested or binary type, so it cannot be a feature."));
      }
    }

    List<String> warnings = new ArrayList<>();
    ignored.add(label);
    ignored.addAll(sides.values());
    List<Integer> candidates =
        features.isEmpty() ? everyOther(table, names, ignored, categorical, warnings) : features;
    Set<Integer> insisted = new HashSet<>(features);
    insisted.addAll(categorical);
    insisted.addAll(numeric);
    for (int column : categorical) {
      if (column != label
          && !candidates.contains(column)
          && column != sides.getOrDefault(SideColumn.CLUSTER, -1)) {
        warnings.add(
            Words.quote(names.name(column))
                + " is in --categorical, but it is not among the features.");
      }
    }
    return new ColumnRoles(
        label,
        reason,
        sides,
        baselines(names, choice),
        candidates,
        insisted,
        categorical,
        numeric,
        warnings);
  }

  private static Map<SideColumn, Integer> sides(
      Table table, ColumnFinder names, ColumnChoice choice) {
    Map<SideColumn, Integer> sides = new EnumMap<>(SideColumn.class);
    for (SideColumn side : SideColumn.values()) {
      String name = side.in(choice);
      if (name != null) {
        int column = names.require(name, side.flag());
        requireSingleValues(table, column, "the " + side.word());
        sides.put(side, column);
      }
    }
    return sides;
  }

  private static Map<Integer, String> baselines(ColumnFinder names, ColumnChoice choice) {
    Map<Integer, String> levels = new TreeMap<>();
    for (String given : choice.modelling().baselines()) {
      // Both a name and a level may hold the sign.
      int sign =
          IntStream.range(0, given.length())
              .filter(
                  at -> given.charAt(at) == '=' && names.find(given.substring(0, at)).isPresent())
              .findFirst()
              .orElse(given.indexOf('='));
      if (sign < 0) {
        throw new InputException(
            "--baseline takes COLUMN=LEVEL, and " + Words.quote(given) + " has no equals sign.");
      }
      int column = names.require(given.substring(0, sign), "--baseline");
      if (levels.put(column, given.substring(sign + 1)) != null) {
        throw new InputException("--baseline names " + Words.quote(names.name(column)) + " twice.");
      }
    }
    return levels;
  }

  boolean labelIsGuessed() {
    return !labelReason.isEmpty();
  }

  private static List<Integer> everyOther(
      Table table,
      ColumnFinder names,
      Set<Integer> taken,
      Set<Integer> categorical,
      List<String> warnings) {
    List<Integer> others =
        IntStream.range(0, table.columns().size()).filter(i -> !taken.contains(i)).boxed().toList();
    for (int column : others) {
      // In MLlib's convention this column is already assembled from the others.
      if (table.columns().get(column).type() == CellType.VECTOR
          && names.name(column).equals("features")
          && categorical.isEmpty()) {
        if (others.size() > 1) {
          warnings.add(
              "Only the vector column \"features\" is used, as in MLlib, and not %s. --features chooses otherwise."
                  .formatted(
                      Words.quoteAll(
                          others.stream().filter(i -> i != column).map(names::name).toList())));
        }
        return List.of(column);
      }
    }
    List<Integer> usable = new ArrayList<>();
    for (int column : others) {
      if (table.columns().get(column).type() == CellType.UNSUPPORTED) {
        warnings.add(
            "Column "
                + Words.quote(names.name(column))
                + " is left out: it has a nested or binary type.");
      } else {
        usable.add(column);
      }
    }
    return usable;
  }

  public static void requireSingleValues(Table table, int column, String purpose) {
    CellType type = table.columns().get(column).type();
    if (type == CellType.VECTOR || type == CellType.UNSUPPORTED) {
      throw new InputException(
          "Column %s of %s holds vectors or nested values, so it cannot be %s. Name another."
              .formatted(Words.quote(table.columns().get(column).name()), table.name(), purpose));
    }
  }
}
