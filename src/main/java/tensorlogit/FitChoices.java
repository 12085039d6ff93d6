package tensorlogit;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fit was given beyond MLlib's params, as its report tells it.
 *
 * @param clusters 0 unless clustered errors were summed
 */
record FitChoices(
    @Nullable String offsetColumn,
    @Nullable String trialsColumn,
    boolean fractional,
    String covarianceType,
    @Nullable String clusterColumn,
    long clusters,
    @Nullable Integer referenceClass,
    List<Double> penaltyFactors,
    List<TermTest> termTests)
    implements Serializable {

  static final FitChoices NONE =
      new FitChoices(null, null, false, Settings.MODEL_BASED, null, 0, null, List.of(), List.of());
}
