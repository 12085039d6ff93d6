package tensorlogit.logistic.path;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import tensorlogit.kernel.fold.SharedPass.Part;
import tensorlogit.kernel.fold.SharedPass.Scope;
import tensorlogit.kernel.sweep.Budget;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.PassRunner;
import tensorlogit.linalg.Interruption;

/**
 * Runs several fits at once, each on a thread of its own. Once every one has asked for a pass or
 * ended, the calling thread runs all their passes together. So the jobs do not depend on timing,
 * belong to the caller's job group, and repeat to the bit. No thread outlives the call.
 */
final class Lockstep {
  private static final long POLL_MILLIS = 20;

  /** Where a fit gets its rows. */
  interface Source extends BiFunction<Scope, Integer, PassRunner> {}

  private Lockstep() {}

  /** What each piece of work returns. The first failure ends them all, and is thrown. */
  static <T> List<T> run(SharedJobs jobs, List<Function<Source, T>> work) {
    if (work.size() == 1) {
      return List.of(work.get(0).apply(jobs::alone));
    }
    Budget each = jobs.budget().sharedBy(work.size());
    List<Lane<T>> lanes = new ArrayList<>();
    try {
      for (Function<Source, T> piece : work) {
        lanes.add(new Lane<>(piece, each));
        lanes.get(lanes.size() - 1).thread.start();
      }
      serve(jobs, lanes);
    } finally {
      end(lanes);
    }
    return lanes.stream().map(lane -> lane.value.get(0)).toList();
  }

  private static <T> void serve(SharedJobs jobs, List<Lane<T>> lanes) {
    List<Lane<T>> live = lanes;
    while (true) {
      List<Lane<T>> asking = new ArrayList<>();
      List<Part> parts = new ArrayList<>();
      for (Lane<T> lane : live) {
        Object message = lane.nextMessage();
        if (message instanceof Part part) {
          asking.add(lane);
          parts.add(part);
        } else if (message instanceof RuntimeException failure) {
          throw failure;
        } else if (message instanceof Error failure) {
          throw failure;
        }
      }
      if (parts.isEmpty()) {
        return;
      }
      List<Pass.Result<?>> results = jobs.run(parts);
      IntStream.range(0, parts.size()).forEach(i -> asking.get(i).answers.add(results.get(i)));
      live = asking;
    }
  }

  private static <T> void end(List<Lane<T>> lanes) {
    lanes.forEach(lane -> lane.thread.interrupt());
    boolean interrupted = false;
    for (Lane<T> lane : lanes) {
      while (lane.thread.isAlive()) {
        try {
          lane.thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static CancellationException interrupted() {
    Thread.currentThread().interrupt();
    return new CancellationException("The fit was interrupted.");
  }

  private static final class Lane<T> {
    /** Each part that is asked for, and then a failure or any other object. */
    final BlockingQueue<Object> messages = new LinkedBlockingQueue<>();

    final BlockingQueue<Pass.Result<?>> answers = new LinkedBlockingQueue<>();
    final List<T> value = new ArrayList<>();
    final Thread thread;

    Lane(Function<Source, T> work, Budget budget) {
      thread =
          new Thread(
              () -> {
                value.add(
                    work.apply((scope, fold) -> new FoldRunner(this::ask, scope, fold, budget)));
                messages.add(this);
              },
              "tensorlogit-fold");
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler(
          (dying, failure) ->
              messages.add(
                  failure instanceof RuntimeException || failure instanceof Error
                      ? failure
                      : new IllegalStateException(failure)));
    }

    private Pass.Result<?> ask(Part part) {
      messages.add(part);
      try {
        return answers.take();
      } catch (InterruptedException e) {
        throw interrupted();
      }
    }

    Object nextMessage() {
      try {
        while (true) {
          Interruption.check();
          Object message = messages.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
          if (message != null) {
            return message;
          }
        }
      } catch (InterruptedException e) {
        throw interrupted();
      }
    }
  }
}
