package tensorlogit.kernel.block;

/** What a fit refuses to go beyond. */
public final class Limits {
  /** Features times coefficient sets. The driver holds some thirty vectors of this length. */
  public static final int COEFFICIENTS = 1 << 25;

  /** Labels run from 0 to one less than this. */
  public static final int CLASSES = 100_000;

  /** Of a feature or a weight, so that a weight times a square stays finite. */
  public static final double MAGNITUDE = 1e100;

  /** Coefficients in a Hessian, whose triangle then just fits Kryo's default 64 MiB buffer. */
  public static final int HESSIAN = 4000;

  /** Of an offset. Up to here, adding one rounds a margin by less than 1e-9. */
  public static final int OFFSET = 1_000_000;

  private Limits() {}
}
