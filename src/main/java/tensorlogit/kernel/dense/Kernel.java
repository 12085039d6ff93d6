package tensorlogit.kernel.dense;

import java.util.Locale;
import java.util.Optional;

/** The choice of arithmetic for dense columns, resolved anew in each JVM. */
public enum Kernel {
  /** An optimised native BLAS if there is one, else the Vector API if present, else plain Java. */
  AUTO,
  NATIVE,
  VECTOR,
  PORTABLE,
  /** Keeps every column sparse that has a zero. */
  SPARSE;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Kernel named(String label) {
    return valueOf(label.toUpperCase(Locale.ROOT));
  }

  /** The implementation, unless this JVM lacks it. */
  public Optional<DenseKernel> find() {
    return switch (this) {
      case AUTO, SPARSE -> Optional.of(Native.BEST);
      case NATIVE -> Native.KERNEL;
      case VECTOR -> Java.VECTOR;
      case PORTABLE -> Optional.of(Java.PORTABLE);
    };
  }

  public DenseKernel require() {
    return find().orElseThrow(() -> new UnavailableException(this));
  }

  /** A kernel was asked for by name where it cannot run. */
  public static final class UnavailableException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    UnavailableException(Kernel kernel) {
      super(
          "The kernel '%s' is not available on an executor: %s, or choose 'auto'."
              .formatted(
                  kernel.label(),
                  kernel == NATIVE
                      ? "install OpenBLAS"
                      : "start Java with --add-modules=jdk.incubator.vector"));
    }
  }

  /** Loaded on first use. */
  private static final class Java {
    static final DenseKernel PORTABLE = new PortableKernel();
    static final Optional<DenseKernel> VECTOR = loadVector();

    private static Optional<DenseKernel> loadVector() {
      if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
        return Optional.empty();
      }
      try {
        return Optional.of(
            Class.forName("tensorlogit.kernel.simd.VectorKernel")
                .asSubclass(DenseKernel.class)
                .getConstructor()
                .newInstance());
      } catch (ReflectiveOperationException | LinkageError e) {
        // The processor lacks what the kernel needs, or the incubating API has changed.
        return Optional.empty();
      }
    }
  }

  /** Apart from {@link Java}, so that choosing a Java kernel loads no native library. */
  private static final class Native {
    static final DenseKernel IN_JAVA = Java.VECTOR.orElse(Java.PORTABLE);
    static final Optional<DenseKernel> KERNEL = NativeKernel.load(IN_JAVA);
    static final DenseKernel BEST =
        KERNEL.filter(kernel -> NativeKernel.isOptimised()).orElse(IN_JAVA);
  }
}
