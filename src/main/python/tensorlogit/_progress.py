"""Following a fit while the calling thread waits for the JVM."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from typing import Any, Callable, Iterator, NamedTuple

_POLL_SECONDS = 0.5
# Between two printed lines, and before the first: at least, and at most.
_QUIET_SECONDS = 10.0
_LONGEST_SILENCE = 60.0


class Progress(NamedTuple):
    """One iteration of a fit; iteration 0 is the start. Passes and seconds are running totals."""

    iteration: int
    objective: float
    passes: int
    seconds: float


def take(queue: Any) -> Iterator[Progress]:
    """Empties the JVM's ProgressQueue."""
    for point in iter(queue.poll, None):
        yield Progress(point.iteration(), point.objective(), point.passes(), point.seconds())


class TuningProgress(NamedTuple):
    """A candidate of a cross-validation, just scored. The seconds left are a guess."""

    done: int
    planned: int
    regParam: float
    elasticNetParam: float
    meanMetric: float
    seconds: float
    secondsLeft: float


def take_tuning(queue: Any) -> Iterator[TuningProgress]:
    for step in iter(queue.pollTuning, None):
        yield TuningProgress(*(getattr(step, name)() for name in TuningProgress._fields))


class Printer:
    """Tells standard error how a long fit is doing, and says nothing of a short one."""

    def __init__(self, uid: str, queue: Any = None) -> None:
        self._uid = uid
        self._queue = queue
        self._began = self._spoke = time.monotonic()

    def __call__(self) -> None:
        now = time.monotonic()
        if now - self._spoke < _QUIET_SECONDS:
            return
        news = [] if self._queue is None else list(take(self._queue))
        steps = [] if self._queue is None else list(take_tuning(self._queue))
        if steps and not news:
            step = steps[-1]
            state = (
                f"penalty {step.done} of {step.planned}, regParam {step.regParam:.3e},"
                f" about {step.secondsLeft:.0f} s left"
            )
        elif news:
            last = news[-1]
            state = f"iteration {last.iteration}, objective {last.objective:.12f}"
        elif self._spoke == self._began or now - self._spoke >= _LONGEST_SILENCE:
            state = "still fitting"
        else:
            return
        print(f"{self._uid}: {now - self._began:.0f} s, {state}", file=sys.stderr, flush=True)
        self._spoke = now


@contextlib.contextmanager
def repeating(action: Callable[[], None]) -> Iterator[None]:
    """Runs the action on another thread, at intervals, until the block ends."""
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(_POLL_SECONDS):
            action()

    thread = threading.Thread(target=repeat, name="tensorlogit-progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
