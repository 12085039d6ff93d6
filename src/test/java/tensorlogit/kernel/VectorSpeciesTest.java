package tensorlogit.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.dense.Kernel;
import tensorlogit.testing.Kernels;

/** A second species in the JVM changes no result, only the speed, so no other test would notice. */
class VectorSpeciesTest {
  @Test
  void theVectorKernelSharesItsSpeciesWithMllibsBlas() throws ReflectiveOperationException {
    Kernels.assumePresent(Kernel.VECTOR);
    assertThat(constant("tensorlogit.kernel.simd.VectorLoops", "SPECIES"))
        .isSameAs(constant("dev.ludovic.netlib.blas.VectorBLAS", "DMAX"));
  }

  /** By name, because the tests compile without the incubator module. */
  private static Object constant(String className, String name)
      throws ReflectiveOperationException {
    Field field = Class.forName(className).getDeclaredField(name);
    field.setAccessible(true);
    return field.get(null);
  }
}
