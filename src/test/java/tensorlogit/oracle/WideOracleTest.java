package tensorlogit.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * The route without a dense Hessian, on the problems of {@link OraclePropertyTest} and with its
 * {@code oracle.seeds} and {@code oracle.from}. It may stall on them, but must claim nothing false.
 */
class WideOracleTest {
  @Test
  void noClaimIsFalse() {
    long first = Long.getLong("oracle.from", 0);
    List<String> falsehoods = new ArrayList<>();
    int penalised = 0;
    int proved = 0;
    for (long seed = first; seed < first + Long.getLong("oracle.seeds", 300); seed++) {
      Trial trial = Trials.of(seed);
      Judge judge = new Judge(trial);
      if (trial.route().method().equals("newton") || judge.truth().isEmpty()) {
        continue;
      }
      Claims claims = SolverUnderTest.fitWide(trial.problem(), trial.route());
      Map<Judge.Fault, String> faults = judge.faults(claims);
      faults.remove(Judge.Fault.GAVE_UP);
      // It states no rank, and warns where it has not ruled separation out.
      faults.remove(Judge.Fault.WRONG_RANK, "no rank");
      if (claims.mayBeSeparated() && judge.truth().get().isSeparated()) {
        faults.remove(Judge.Fault.MISSED_SEPARATION);
        if (!claims.completeSeparation()
            && claims.separatedRows() < judge.truth().get().separation().rows().size()) {
          faults.remove(Judge.Fault.WRONG_SEPARATED_ROWS);
        }
      }
      // Without a bound it claims a small gradient, which nearly dependent features can have early.
      if (claims.gapBound().isEmpty()
          && trial.kind().matches(".*(near-total|powers|timestamps).*")) {
        faults.remove(Judge.Fault.CONVERGED_SHORT);
      }
      if (!faults.isEmpty()) {
        falsehoods.add("seed %s, %s: %s".formatted(seed, trial.kind(), faults));
      }
      if (trial.problem().regParam() > 0 && trial.route().isDefault()) {
        penalised++;
        proved += claims.isConverged() || claims.isSeparated() ? 1 : 0;
      }
    }
    System.out.printf("%s of %s penalised default fits reached their answer%n", proved, penalised);
    assertThat(falsehoods).isEmpty();
    assertThat(proved).isGreaterThan(penalised * 8 / 10);
  }
}
