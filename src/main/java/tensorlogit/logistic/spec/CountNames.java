package tensorlogit.logistic.spec;

import java.util.regex.Pattern;

/** The names that people give to counts of successes, and to their trials. */
public final class CountNames {
  private static final Pattern TRIALS =
      named(
          "n|m|trials?|totals?|tot|attempts?|tries|tested|exposed|treated|at[ _.]?risk|impressions?|denom(inator)?|sent|sown|(sample|group|batch)[ _.]?size");
  private static final Pattern SUCCESSES =
      named(
          "k|success(es)?|counts?|events|cases|dead|deaths|killed|hits|clicks|conversions|positives|germinated|wins");

  private CountNames() {}

  /** One of these words, perhaps with a word for "number of". */
  private static Pattern named(String words) {
    return Pattern.compile(
        "(?i)((n|no|num|number|total)[ _.-]?(of[ _.-]?)?)?(%s)([ _.-]?(n|count))?"
            .formatted(words));
  }

  public static boolean suggestsTrials(String column) {
    return TRIALS.matcher(column).matches();
  }

  public static boolean suggestsSuccesses(String column) {
    return SUCCESSES.matcher(column).matches();
  }
}
