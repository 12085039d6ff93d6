package tensorlogit.input.cells;

/** Input that cannot be read safely. The message names the cause, the place and the remedy. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
