package tensorlogit.linalg;

import java.util.ArrayList;
import java.util.List;

/** A linear subspace, held as an orthonormal basis. */
public final class Subspace {
  public static final Subspace ZERO = new Subspace(List.of());

  private final List<double[]> basis;

  private Subspace(List<double[]> basis) {
    this.basis = basis;
  }

  /** The span of linearly independent vectors. */
  public static Subspace spannedBy(List<double[]> vectors) {
    List<double[]> basis = new ArrayList<>();
    Subspace span = new Subspace(basis);
    for (double[] vector : vectors) {
      // Twice, because one round of Gram-Schmidt loses orthogonality to cancellation.
      double[] rest = span.removeFrom(span.removeFrom(vector));
      basis.add(Vec.times(1 / Vec.norm(rest), rest));
    }
    return span;
  }

  public int dimension() {
    return basis.size();
  }

  public List<double[]> basis() {
    return List.copyOf(basis);
  }

  /** The part of {@code vector} orthogonal to this subspace. */
  public double[] removeFrom(double[] vector) {
    Interruption.check();
    double[] rest = vector.clone();
    for (double[] unit : basis) {
      Vec.addScaled(rest, -Vec.dot(unit, rest), unit);
    }
    return rest;
  }

  /** The part of {@code vector} inside this subspace. */
  public double[] project(double[] vector) {
    double[] part = new double[vector.length];
    for (double[] unit : basis) {
      Vec.addScaled(part, Vec.dot(unit, vector), unit);
    }
    return part;
  }

  /** Adds {@code factor} times the projection onto this subspace to {@code matrix}. */
  public void addProjectionTo(double[][] matrix, double factor) {
    for (int i = 0; i < matrix.length; i++) {
      for (double[] unit : basis) {
        if (unit[i] != 0) {
          Vec.addScaled(matrix[i], factor * unit[i], unit);
        }
      }
    }
  }
}
