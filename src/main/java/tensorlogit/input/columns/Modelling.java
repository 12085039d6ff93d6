package tensorlogit.input.columns;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user says of the model's columns, beyond its label, features and weight.
 *
 * @param trials the column out of which the label counts successes
 * @param fractional whether the label is a share
 * @param baselines each is COLUMN=LEVEL
 * @param allLevels whether a category's baseline has a feature too
 */
public record Modelling(
    @Nullable String offset,
    @Nullable String trials,
    @Nullable String cluster,
    boolean fractional,
    List<String> baselines,
    boolean allLevels) {

  public static final Modelling PLAIN = new Modelling(null, null, null, false, List.of(), false);

  /** Whether the label is a count or a share, and not a class. */
  public boolean hasNumericLabel() {
    return fractional || trials != null;
  }
}
