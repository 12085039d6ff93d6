package tensorlogit.logistic.path;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tensorlogit.kernel.pass.DataSummary;

/** Notes the largest standardised coefficients under each penalty: there may be millions. */
final class CoefficientPaths {
  private static final int NOTED = 2000;
  private static final int SHOWN = 14;

  private final Folds folds;
  private final DataSummary data;
  private final Map<Candidate, Largest> noted = new HashMap<>();

  /** Coefficients are numbered set by set. {@code others} is 0 if all others are, and else NaN. */
  private record Largest(int[] places, double[] values, double others) {
    double at(int place) {
      int found = Arrays.binarySearch(places, place);
      return found < 0 ? others : values[found];
    }

    Stream<Integer> falling() {
      return IntStream.range(0, places.length)
          .boxed()
          .sorted(Comparator.comparingDouble(i -> -Math.abs(values[i])))
          .map(i -> places[i]);
    }
  }

  CoefficientPaths(Folds folds) {
    this.folds = folds;
    data = folds.training(folds.count);
  }

  /** Takes the fit to all rows, and returns the count of its coefficients that are not 0. */
  int note(Candidate candidate, double[][] coefficients) {
    int features = data.features();
    double[] all = new double[coefficients.length * features];
    Arrays.setAll(
        all, i -> coefficients[i / features][i % features] * data.deviation(i % features));
    double[] sizes = Arrays.stream(all).map(Math::abs).filter(size -> size > 0).sorted().toArray();
    double least = sizes.length > NOTED ? sizes[sizes.length - NOTED] : Double.MIN_VALUE;
    int[] places =
        IntStream.range(0, all.length)
            .filter(i -> Math.abs(all[i]) >= least)
            .limit(2 * NOTED)
            .toArray();
    noted.put(
        candidate,
        new Largest(
            places,
            Arrays.stream(places).mapToDouble(i -> all[i]).toArray(),
            places.length == sizes.length ? 0 : Double.NaN));
    return (int)
        Arrays.stream(coefficients)
            .flatMapToDouble(row -> Arrays.stream(row, 0, features))
            .filter(b -> b != 0)
            .count();
  }

  /** Of those that are largest under the chosen penalty, and then under the weakest. */
  List<Validation.Course> strongest(List<Candidate> candidates, Candidate chosen) {
    Candidate weakest =
        candidates.stream().min(Comparator.comparingDouble(Candidate::regParam)).orElseThrow();
    return Stream.of(chosen, weakest)
        .flatMap(candidate -> under(candidate).falling())
        .distinct()
        .limit(SHOWN)
        .map(
            place ->
                new Validation.Course(
                    place / data.features(),
                    folds.declared(place % data.features()),
                    candidates.stream().mapToDouble(each -> under(each).at(place)).toArray()))
        .toList();
  }

  private Largest under(Candidate candidate) {
    return Objects.requireNonNull(noted.get(candidate));
  }
}
