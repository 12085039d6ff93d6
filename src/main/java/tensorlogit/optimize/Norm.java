package tensorlogit.optimize;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import tensorlogit.linalg.ScaledSpectrum;
import tensorlogit.linalg.Spectrum;
import tensorlogit.linalg.Vec;

/**
 * The norm |h| = √(h'Bh) of a positive semi-definite matrix B. Lipschitz constants and moduli of
 * convexity are stated in it.
 *
 * <p>It is kept as directions that are orthonormal under B, as many as B's rank. A method moves
 * along those alone, so the function should be constant along B's null space.
 */
public final class Norm {
  private final int dimension;
  private final double[][] basis;

  private Norm(int dimension, double[][] basis) {
    this.dimension = dimension;
    this.basis = basis;
  }

  /** The norm of the symmetric matrix {@code b}, which may be singular. */
  public static Norm of(double[][] b) {
    for (double[] row : b) {
      if (row.length != b.length) {
        throw new IllegalArgumentException(
            "A norm's matrix must be square, but has %s rows, one of them of length %s."
                .formatted(b.length, row.length));
      }
    }
    ScaledSpectrum scaled = ScaledSpectrum.of(b);
    Spectrum spectrum = scaled.spectrum();
    List<double[]> basis = new ArrayList<>();
    for (int i = 0; i < b.length; i++) {
      double value = spectrum.values()[i];
      double[] direction = scaled.scale(spectrum.vectors()[i]);
      double[] image = scaled.scale(Vec.times(b, direction));
      if (Vec.norm(Vec.plus(image, -value, spectrum.vectors()[i])) > 1e-8 * spectrum.largest()) {
        throw new IllegalArgumentException(
            "A norm's matrix must be symmetric and positive semi-definite, and this one is not.");
      }
      // B is usually a sum over many rows, which leaves more noise than the decomposition does.
      if (value > 16 * spectrum.noise()) {
        basis.add(Vec.times(1 / Math.sqrt(value), direction));
      }
    }
    return new Norm(b.length, basis.toArray(double[][]::new));
  }

  /** The norm in which these independent directions, each of that dimension, are orthonormal. */
  public static Norm withOrthonormalBasis(int dimension, double[][] directions) {
    if (Arrays.stream(directions).anyMatch(direction -> direction.length != dimension)) {
      throw new IllegalArgumentException("Every direction must have " + dimension + " entries.");
    }
    return new Norm(dimension, directions.clone());
  }

  /** Directions that are orthonormal in this norm, one a row. */
  public double[][] basis() {
    return basis.clone();
  }

  /** The rank of B. */
  public int rank() {
    return basis.length;
  }

  /** The norm of a gradient, √(g'B⁻¹g), over B's range. */
  public double dual(double[] gradient) {
    return Vec.norm(restrict(gradient));
  }

  /** The eigenvalues of B⁻¹A over B's range, ascending, for a positive semi-definite A. */
  public double[] eigenvalues(double[][] a) {
    return Spectrum.of(restrict(a)).values();
  }

  int dimension() {
    return dimension;
  }

  /** The displacement whose coordinates are {@code z}. */
  double[] expand(double[] z) {
    double[] h = new double[dimension];
    for (int i = 0; i < z.length; i++) {
      Vec.addScaled(h, z[i], basis[i]);
    }
    return h;
  }

  double[] restrict(double[] gradient) {
    return Vec.times(basis, gradient);
  }

  double[][] restrict(double[][] hessian) {
    double[][] restricted = new double[rank()][rank()];
    for (int i = 0; i < rank(); i++) {
      double[] image = new double[dimension];
      for (int j = 0; j < dimension; j++) {
        Vec.addScaled(image, basis[i][j], hessian[j]);
      }
      for (int j = 0; j <= i; j++) {
        restricted[i][j] = Vec.dot(basis[j], image);
        restricted[j][i] = restricted[i][j];
      }
    }
    return restricted;
  }
}
