package tensorlogit.logistic.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.fold.SharedPass.Part;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.fold.SlopesPass;
import tensorlogit.kernel.pass.DerivativePass;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.logistic.problem.Design;
import tensorlogit.logistic.problem.SummedHessian;

/**
 * Moves {@link Track}s to their optima together, with one job a round.
 *
 * <p>The folds' optima lie close together. So one Hessian is summed at a point between them, for
 * each fold's rows apart, and every track adds up the folds that it trains on. It then has the
 * exact Hessian of its own rows at that point, and all K + 1 have cost as much as one.
 */
record Follower(Folds folds, Design design) {
  /** From this many coordinates on, the tracks' algebra is worth a thread each. */
  private static final int WORTH_THREADS = 48;

  /** Returns when none is working. The last track's point anchors the shared Hessians. */
  void converge(List<Track> tracks) {
    while (true) {
      List<Track> working =
          tracks.stream().filter(track -> track.state() == Track.State.WORKING).toList();
      if (working.isEmpty()) {
        return;
      }
      round(working, tracks.get(tracks.size() - 1).point());
    }
  }

  private void round(List<Track> working, double[] centre) {
    List<Track> near =
        working.stream().filter(track -> track.wantsHessian() && track.gainsFrom(centre)).toList();
    List<Track> sharing = near.size() > 1 ? near : List.of();
    List<Part> parts = new ArrayList<>();
    for (int fold = 0; fold < folds.count && !sharing.isEmpty(); fold++) {
      parts.add(new Part(hessianAt(centre), Scope.ONLY, fold));
    }
    List<SlopesPass.Request> requests = new ArrayList<>();
    int[] ownPart = new int[working.size()];
    for (Track track : working) {
      boolean own = track.wantsHessian() && !sharing.contains(track);
      ownPart[requests.size()] = own ? parts.size() : -1;
      if (own) {
        parts.add(new Part(hessianAt(track.point()), Scope.ALL_BUT, track.fit));
      }
      requests.add(track.request(own ? track.point() : sharing.contains(track) ? centre : null));
    }
    SlopesPass slopes = new SlopesPass(design.view, requests);
    parts.add(new Part(slopes, Scope.ALL_NAMED, 0));
    List<Pass.Result<?>> results = folds.jobs.run(parts);
    List<SlopesPass.Answer> answers = slopes.answers((Sums) results.get(parts.size() - 1));
    forEach(
        working.size(),
        i -> {
          Track track = working.get(i);
          Track.@Nullable Curvature renewed = null;
          if (ownPart[i] >= 0) {
            renewed = curvature(track.point(), (Sums) results.get(ownPart[i]));
          } else if (sharing.contains(track)) {
            renewed = curvature(centre, allBut(track.fit, results));
          }
          track.advance(answers.get(i), renewed);
        });
  }

  /** Does the driver's work for each of so many tracks. */
  void forEach(int count, IntConsumer work) {
    if (design.dimension() < WORTH_THREADS) {
      IntStream.range(0, count).forEach(work);
      return;
    }
    Lockstep.run(
        folds.jobs,
        IntStream.range(0, count)
            .<Function<Lockstep.Source, Integer>>mapToObj(
                i ->
                    source -> {
                      work.accept(i);
                      return i;
                    })
            .toList());
  }

  private DerivativePass hessianAt(double[] x) {
    return new DerivativePass(
        design.view, design.forKernels(x), false, DerivativePass.Curvature.PAIRS, 1);
  }

  private Track.Curvature curvature(double[] anchor, Sums sums) {
    return new Track.Curvature(anchor, new SummedHessian(design, anchor, 1, false, sums).hessian());
  }

  /** By adding, because taking a fold from the total would lose the digits of a rare feature. */
  private Sums allBut(int heldOut, List<Pass.Result<?>> byFold) {
    Sums any = (Sums) byFold.get(0);
    Sums total =
        new Sums(
            0,
            new double[any.scalars().length],
            any.maxima().clone(),
            new double[0][],
            Arrays.stream(any.triangles()).map(t -> new double[t.length]).toArray(double[][]::new));
    for (int fold = 0; fold < folds.count; fold++) {
      total = fold == heldOut ? total : total.merge((Sums) byFold.get(fold));
    }
    return total;
  }
}
