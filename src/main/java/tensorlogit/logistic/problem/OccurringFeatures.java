package tensorlogit.logistic.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import tensorlogit.kernel.block.Renumbering;
import tensorlogit.kernel.pass.DataSummary;
import tensorlogit.kernel.sweep.RewrittenRows;
import tensorlogit.linalg.Vec;
import tensorlogit.logistic.spec.ModelSpec;

/**
 * The features that a fit must look at, numbered from 0, and the way back to the declared ones.
 * Hashed vectors declare far more than occur, and each of the others has the coefficient 0.
 *
 * @param columns the declared index of each, ascending
 */
public record OccurringFeatures(int declared, int[] columns) {
  /** Below this many unused coefficients, their zeros cost less than renumbering the rows. */
  private static final int FEWEST_UNUSED = 500;

  /** Empty if nearly all occur. A feature whose bounds exclude 0 counts as occurring. */
  public static Optional<OccurringFeatures> of(DataSummary data, ModelSpec model) {
    int declared = data.features();
    int[] columns = data.occurring();
    if (model.bounds() != null && columns.length < declared) {
      IntStream forced = IntStream.range(0, declared).filter(model::excludesZero);
      columns = IntStream.concat(Arrays.stream(columns), forced).sorted().distinct().toArray();
    }
    long unused = (long) declared - columns.length;
    // A Hessian's cost grows with the cube of its size, and a vector's only with its length.
    boolean matters =
        unused >= declared / 8
            || CostModel.isNarrow((columns.length + 1L) * model.coefficientSets());
    return unused * model.coefficientSets() >= FEWEST_UNUSED && matters
        ? Optional.of(new OccurringFeatures(declared, columns))
        : Optional.empty();
  }

  public PreparedData select(PreparedData data) {
    return new PreparedData(
        new RewrittenRows(data.rows(), new Renumbering(declared, columns)),
        data.summary().renumbered(columns));
  }

  public ModelSpec select(ModelSpec model) {
    ModelSpec.Bounds bounds = model.bounds();
    double[] factors = model.penaltyFactors();
    return model.withFeatures(
        bounds == null
            ? null
            : new ModelSpec.Bounds(select(bounds.lower()), select(bounds.upper())),
        factors == null ? null : Vec.select(factors, columns));
  }

  /** From a row for each coefficient set, with the intercept last. */
  public double[][] select(double[][] coefficients) {
    double[][] chosen = new double[coefficients.length][columns.length + 1];
    for (int set = 0; set < chosen.length; set++) {
      for (int a = 0; a <= columns.length; a++) {
        chosen[set][a] = coefficients[set][declaredColumn(a)];
      }
    }
    return chosen;
  }

  /** The inverse of {@link #select(double[][])}, with zeros for the features left out. */
  public double[][] spread(double[][] coefficients) {
    double[][] all = new double[coefficients.length][declared + 1];
    for (int set = 0; set < all.length; set++) {
      for (int a = 0; a <= columns.length; a++) {
        all[set][declaredColumn(a)] = coefficients[set][a];
      }
    }
    return all;
  }

  public List<Integer> spread(List<Integer> features) {
    return features.stream().map(a -> columns[a]).toList();
  }

  private int declaredColumn(int place) {
    return place == columns.length ? declared : columns[place];
  }

  /** A declared column's new number, or a negative one. The intercept's is the feature count. */
  public int place(int column) {
    return column == declared ? columns.length : Arrays.binarySearch(columns, column);
  }
}
