package tensorlogit;

import java.io.Serializable;
import java.util.List;

/**
 * What in the data keeps coefficients from being estimated.
 *
 * @param separatedRows the rows that some direction predicts perfectly (in a multinomial fit: for
 *     which it rules out a class); 0 without separation
 * @param completeSeparation whether that direction predicts every row perfectly
 * @param separatedFeatures a small set of features that accounts for those rows
 * @param collinearFeatures groups of features that depend linearly on each other
 */
public record Diagnosis(
    long separatedRows,
    boolean completeSeparation,
    List<String> separatedFeatures,
    List<List<String>> collinearFeatures)
    implements Serializable {

  public Diagnosis {
    separatedFeatures = List.copyOf(separatedFeatures);
    collinearFeatures = collinearFeatures.stream().map(List::copyOf).toList();
  }
}
