package tensorlogit.oracle;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The outcome of many seeds, by kind of fault and kind of data. */
final class Scoreboard {
  private static final int SEEDS_SHOWN = 4;

  private record Hit(long seed, Trial trial, String detail) {}

  private final SortedMap<Judge.Fault, List<Hit>> faults = new TreeMap<>();
  private final List<Hit> withoutBound = new ArrayList<>();
  private final List<Long> unproved = new ArrayList<>();
  private final Set<Long> faulty = new TreeSet<>();
  private int seeds;
  private int separated;
  private int defaultsWithOptimum;
  private int tight;

  void addUnproved(long seed) {
    seeds++;
    unproved.add(seed);
  }

  /** {@code claims} is null if the fit threw. */
  void add(
      long seed, Trial trial, Oracle.Truth truth, Claims claims, Map<Judge.Fault, String> found) {
    seeds++;
    separated += truth.isSeparated() ? 1 : 0;
    found.forEach(
        (fault, detail) -> {
          faults.computeIfAbsent(fault, key -> new ArrayList<>()).add(new Hit(seed, trial, detail));
          if (fault != Judge.Fault.GAVE_UP) {
            faulty.add(seed);
          }
        });
    if (trial.route().isDefault() && !truth.isSeparated()) {
      defaultsWithOptimum++;
      if (claims == null || claims.gapBound().isEmpty()) {
        withoutBound.add(new Hit(seed, trial, claims == null ? "crashed" : claims.status()));
      } else if (claims.gapBound().getAsDouble() <= 1e-9 * truth.objective()) {
        tight++;
      }
    }
  }

  /** Giving up is no false claim, and has a share of its own. */
  double gaveUpShare() {
    return (double) faults.getOrDefault(Judge.Fault.GAVE_UP, List.of()).size() / seeds;
  }

  int faultySeeds() {
    return faulty.size();
  }

  double unprovedShare() {
    return (double) unproved.size() / seeds;
  }

  /** Among the default fits that have an optimum. */
  double shareWithBound() {
    return 1 - (double) withoutBound.size() / Math.max(1, defaultsWithOptimum);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    faults.forEach((fault, hits) -> text.append(section(fault.name(), hits)));
    if (!withoutBound.isEmpty()) {
      text.append(section("Default fits with an optimum and no bound", withoutBound));
    }
    return text
        + "%s seeds, %s separated, %s with a false claim. The oracle could not prove %s: %s%n"
            .formatted(
                seeds,
                separated,
                faulty.size(),
                unproved.size(),
                unproved.stream().limit(10).toList())
        + "Of %s default fits with an optimum, %.2f%% end with a bound, and %.2f%% with one below 1e-9 of the objective."
            .formatted(
                defaultsWithOptimum,
                100 * shareWithBound(),
                100.0 * tight / Math.max(1, defaultsWithOptimum));
  }

  private static String section(String title, List<Hit> hits) {
    Map<String, List<Hit>> byKind =
        hits.stream()
            .collect(
                Collectors.groupingBy(
                    hit -> hit.trial().kind().contains("+") ? "two kinds" : hit.trial().kind(),
                    TreeMap::new,
                    Collectors.toList()));
    StringBuilder text = new StringBuilder("%s: %s%n".formatted(title, hits.size()));
    byKind.forEach(
        (kind, some) -> {
          List<Hit> shown =
              some.stream()
                  .sorted(Comparator.comparingInt(hit -> traits(hit.trial()).size()))
                  .limit(SEEDS_SHOWN)
                  .toList();
          String seeds =
              shown.stream()
                  .map(hit -> hit.seed() + traits(hit.trial()).toString().replace("[]", ""))
                  .collect(Collectors.joining(" "));
          text.append(
              "  %-14s %5d  %s; first: %s%n"
                  .formatted(kind, some.size(), seeds, shown.get(0).detail()));
        });
    return text.toString();
  }

  /** What sets the trial apart from a default binomial fit. The plainest seeds are shown. */
  private static List<String> traits(Trial trial) {
    SmallProblem problem = trial.problem();
    List<String> traits = new ArrayList<>();
    if (problem.multinomial()) {
      traits.add("multi");
    }
    if (problem.regParam() > 0) {
      traits.add(problem.elasticNet() > 0 ? "L1" : "ridge");
    }
    if (problem.lower() != null) {
      traits.add("bounds");
    }
    if (!trial.route().isDefault()) {
      traits.add(trial.route().method().equals("tensor") ? "limits" : trial.route().method());
    }
    return traits;
  }
}
