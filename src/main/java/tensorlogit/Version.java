package tensorlogit;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;

/** The library's version, as the build recorded it. */
public final class Version {
  private Version() {}

  public static String current() {
    return recorded("version");
  }

  /** The Scala that this jar was linked against, such as 2.13. */
  public static String scala() {
    return recorded("scala");
  }

  private static String recorded(String key) {
    try (InputStream stream = Version.class.getResourceAsStream("version.properties")) {
      Properties properties = new Properties();
      properties.load(stream);
      return properties.getProperty(key, "unknown");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
