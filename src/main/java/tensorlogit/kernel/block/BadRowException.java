package tensorlogit.kernel.block;

/** A row that no fit can use. The caller knows the column's name, and adds it. */
public final class BadRowException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  /** The parts of a row. */
  public enum Part {
    LABEL,
    WEIGHT,
    FEATURES,
    OFFSET,
    TRIALS,
    CLUSTER
  }

  private final Part part;

  /** {@code fault} continues the sentence "The column ...". */
  public BadRowException(Part part, String fault) {
    super(fault);
    this.part = part;
  }

  public Part part() {
    return part;
  }

  public static BadRowException unequalSizes(int one, int another) {
    return new BadRowException(
        Part.FEATURES, "holds vectors of unequal size, %s and %s".formatted(one, another));
  }
}
