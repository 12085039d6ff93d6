package tensorlogit;

/**
 * How a report reaches a Spark Connect client, which may call nothing but MLlib's own getters and
 * {@code toString} on a training summary. Internal: public only because Spark calls it
 * reflectively.
 */
public interface RemoteSummary {
  /** Up to {@code length} characters of the report in this form: a message's size is limited. */
  String toString(String form, int start, int length);

  /** A service, because the displays depend on this package and not the reverse. */
  interface Renderer {
    String render(FitReport report, String form);
  }
}
