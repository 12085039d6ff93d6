package tensorlogit.linalg;

import breeze.linalg.DenseMatrix;
import breeze.linalg.DenseMatrix$mcD$sp;
import breeze.linalg.eigSym;
import breeze.linalg.operators.HasOps$;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Every call of Breeze, which brings a native LAPACK and BLAS where there are any. Its operators
 * take about three seconds to load, so no default fit of ordinary size comes here.
 */
final class BreezeAlgebra {
  private BreezeAlgebra() {}

  /** Synchronised, because the translated Fortran keeps some of its state in static fields. */
  static synchronized Spectrum spectrum(double[][] matrix) {
    int n = matrix.length;
    double[][] symmetric = new double[n][n];
    for (int i = 0; i < n * n; i++) {
      symmetric[i / n][i % n] = matrix[Math.min(i / n, i % n)][Math.max(i / n, i % n)];
    }
    var found = eigSym.EigSym_DM_Impl$.MODULE$.apply(withColumns(symmetric));
    double[] values = (double[]) found.eigenvalues().data();
    return new Spectrum(
        Arrays.stream(values).map(value -> Math.max(0, value)).toArray(),
        columnsOf(found.eigenvectors()));
  }

  static double[][] dotProducts(double[][] vectors) {
    DenseMatrix<Object> a = withColumns(vectors);
    DenseMatrix<Object> transposed =
        new DenseMatrix$mcD$sp(a.cols(), a.rows(), (double[]) a.data(), 0, a.rows(), true);
    return columnsOf(HasOps$.MODULE$.impl_OpMulMatrix_DMD_DMD_eq_DMD().apply(transposed, a));
  }

  private static DenseMatrix<Object> withColumns(double[][] columns) {
    double[] flat = Arrays.stream(columns).flatMapToDouble(Arrays::stream).toArray();
    return new DenseMatrix$mcD$sp(columns[0].length, columns.length, flat);
  }

  private static double[][] columnsOf(DenseMatrix<Object> matrix) {
    int n = matrix.rows();
    return IntStream.range(0, matrix.cols())
        .mapToObj(j -> Arrays.copyOfRange((double[]) matrix.data(), j * n, (j + 1) * n))
        .toArray(double[][]::new);
  }
}
