package tensorlogit.linalg;

/**
 * The spectrum of a matrix scaled to a unit diagonal, so that a variable in small units is not
 * mistaken for a flat direction.
 *
 * @param scales what multiplies each row and column
 */
public record ScaledSpectrum(double[] scales, Spectrum spectrum) {

  public static ScaledSpectrum of(double[][] matrix) {
    int n = matrix.length;
    double[] scales = new double[n];
    for (int i = 0; i < n; i++) {
      scales[i] = matrix[i][i] > 0 ? 1 / Math.sqrt(matrix[i][i]) : 1;
    }
    double[][] scaled = new double[n][n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        scaled[i][j] = scales[i] * matrix[i][j] * scales[j];
      }
    }
    return new ScaledSpectrum(scales, Spectrum.of(scaled));
  }

  public double[] scale(double[] vector) {
    return Vec.timesEach(scales, vector);
  }

  public double decrement(double[] gradient) {
    return spectrum.decrement(scale(gradient));
  }
}
