package tensorlogit.input.columns;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A column that says something of a row, and is neither its label nor by default a feature. */
public enum SideColumn {
  WEIGHT,
  OFFSET,
  TRIALS,
  CLUSTER;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  String flag() {
    return "--" + word();
  }

  /** Its name, if the user gave one. */
  @Nullable String in(ColumnChoice choice) {
    return switch (this) {
      case WEIGHT -> choice.weight();
      case OFFSET -> choice.modelling().offset();
      case TRIALS -> choice.modelling().trials();
      case CLUSTER -> choice.modelling().cluster();
    };
  }

  /** Refuses a column that holds what this cannot be. */
  public void check(ColumnProfile column, DecimalMarks marks) {
    if (this == WEIGHT) {
      column.requireWeights();
    } else if (this != CLUSTER) {
      column.requireNumbers("");
    }
    if (this != CLUSTER) {
      marks.check(column);
    }
  }
}
