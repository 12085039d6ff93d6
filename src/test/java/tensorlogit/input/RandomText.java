package tensorlogit.input;

import java.util.Random;

/** Short strings over an alphabet of awkward characters. */
public final class RandomText {
  private RandomText() {}

  public static String of(Random random, String alphabet, int longest) {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(longest + 1); i > 0; i--) {
      text.append(alphabet.charAt(random.nextInt(alphabet.length())));
    }
    return text.toString();
  }
}
