package tensorlogit.logistic.path;

import java.util.Comparator;
import java.util.List;

/** Chooses among candidates. Those with a fit that did not converge count only if all have one. */
record Choice(Metric metric) {
  /** A gain of less than this many standard errors is no reason to look further. */
  private static final double NOTICEABLE = 0.1;

  /** Of equal ones, the stronger penalty comes first. */
  Comparator<Tried> bestFirst() {
    return Comparator.comparing((Tried tried) -> !tried.converged())
        .thenComparingDouble(this::loss)
        .thenComparingDouble(tried -> -tried.candidate().regParam());
  }

  private double loss(Tried tried) {
    return metric.asLoss(tried.mean());
  }

  Tried best(List<Tried> all) {
    return all.stream().min(bestFirst()).orElseThrow();
  }

  /** Penalties of different L1 shares cannot be compared, so it has the share of the best. */
  Tried strongestWithinOneError(List<Tried> all) {
    Tried best = best(all);
    return all.stream()
        .filter(tried -> tried.converged() == best.converged())
        .filter(tried -> tried.candidate().elasticNet() == best.candidate().elasticNet())
        .filter(tried -> loss(tried) <= loss(best) + best.standardError())
        .max(Comparator.comparingDouble(tried -> tried.candidate().regParam()))
        .orElse(best);
  }

  /** Whether the last of a path is its best, and gained noticeably on its neighbour. */
  boolean isStillGaining(List<Tried> path) {
    if (path.size() < 2) {
      return false;
    }
    Tried last = path.get(path.size() - 1);
    return best(path).candidate().equals(last.candidate())
        && loss(path.get(path.size() - 2)) - loss(last) > NOTICEABLE * last.standardError();
  }
}
