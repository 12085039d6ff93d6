package tensorlogit.input.cells;

import java.util.Collection;
import java.util.List;

/** The ways in which programs and people write true and false. */
public final class Truth {
  private static final List<List<String>> PAIRS =
      List.of(
          List.of("false", "true"),
          List.of("0", "1"),
          List.of("0.0", "1.0"),
          List.of("no", "yes"),
          List.of("f", "t"),
          List.of("n", "y"));

  private Truth() {}

  /** 1 for true, 0 for false, and -1 for any other word. */
  public static int of(String word) {
    String folded = Words.fold(word);
    return PAIRS.stream().mapToInt(pair -> pair.indexOf(folded)).max().orElse(-1);
  }

  /** Whether these are the two words of one convention, such as Y and N. */
  public static boolean isPair(Collection<String> words) {
    List<String> folded = words.stream().map(Words::fold).sorted().toList();
    return PAIRS.contains(folded);
  }
}
