package tensorlogit.benchmark;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.dense.DenseKernel;
import tensorlogit.kernel.dense.DensePanel;
import tensorlogit.kernel.dense.Kernel;

/**
 * The dense Hessian kernels on one chunk, beside a bare call of the system's {@code dsyrk}, which
 * is spared the rows' weights. The counter {@code flops}, per nanosecond, is useful GFLOP/s.
 */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class GramBenchmark {
  private static final int ROWS = Block.CHUNK_ROWS;

  @Param({"100", "500"})
  public int features;

  @Param({"dsyrk", "native", "vector", "portable"})
  public String kernel;

  private Runnable call;

  @State(Scope.Thread)
  @AuxCounters
  public static class Work {
    public long flops;
  }

  @Setup
  public void prepare() {
    Random random = new Random(1);
    // As large as a real block, so that the collector aligns it in the same way.
    double[] values = random.doubles(500_000).toArray();
    double[] weights = random.doubles(ROWS).toArray();
    if (kernel.equals("dsyrk")) {
      BLAS blas = NativeBLAS.getInstance();
      double[] sums = new double[features * features];
      call = () -> blas.dsyrk("L", "T", features, ROWS, 1, values, ROWS, 1, sums, features);
    } else {
      DenseKernel.Gram gram = Kernel.named(kernel).find().orElseThrow().newGram(features);
      DensePanel panel = new DensePanel(values, 0, ROWS, features);
      call = () -> gram.add(panel, weights);
    }
  }

  @Benchmark
  public void gram(Work work) {
    call.run();
    work.flops += (long) ROWS * features * (features + 1);
  }
}
