package tensorlogit.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import tensorlogit.kernel.dense.Kernel;

/** For tests of a kernel that a user's machine may lack. */
public final class Kernels {
  private Kernels() {}

  /** Skips the test without the kernel, except in CI, which must have them all. */
  public static void assumePresent(Kernel kernel) {
    assumeTrue(
        kernel.find().isPresent() || System.getenv("CI") != null,
        "This machine lacks the kernel " + kernel.label());
  }
}
