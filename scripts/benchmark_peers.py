"""Times scikit-learn, glum and LIBLINEAR on the workloads that `benchmark --python` exports.

Each gets its data in memory, in the penalty's units and without the unused features, and the
loosest tolerance that reaches the gap. None of that is timed. Where a peer has several solvers or
layouts, its best counts.

A workload of `--tuning` has its folds beside it, and is cross-validated at the peer's own defaults.
"""

import importlib
import multiprocessing
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
from glum import GeneralizedLinearRegressor, GeneralizedLinearRegressorCV
from scipy import sparse, special
from sklearn.linear_model import LogisticRegression, LogisticRegressionCV

GAP = 1e-8
TOLERANCES = [10.0**-power for power in range(3, 13)]
RUNS = 3
# On wide data, a fit of more seconds than the first is timed once, and one of more than the second
# is ended. The peer's closest fit until then is shown.
SLOW_SECONDS = 3
MOST_SECONDS = 60


@dataclass(frozen=True)
class Model:
    """A row of coefficients and an intercept for each class, or for the second of two."""

    coefficients: Any
    intercepts: Any
    iterations: str


@dataclass(frozen=True)
class Workload:
    """Features divided by their units, on which MLlib's penalty is the plain one."""

    matrices: list[Any]
    labels: Any
    wide: bool
    reg_param: float
    elastic_net: float
    optimum: float

    def inverse_strength(self) -> float:
        return 1 / (self.reg_param * len(self.labels)) if self.reg_param else float("inf")

    def gap(self, model: Model) -> float:
        b = np.atleast_2d(model.coefficients)
        margins = self.matrices[0] @ b.T + model.intercepts
        if len(b) == 1:
            margins = np.hstack([np.zeros_like(margins), margins])
        own = margins[np.arange(len(margins)), self.labels]
        loss = (special.logsumexp(margins, axis=1) - own).mean()
        penalty = self.elastic_net * np.abs(b).sum() + (1 - self.elastic_net) * (b * b).sum() / 2
        return float((loss + self.reg_param * penalty) / self.optimum - 1)


@dataclass(frozen=True)
class Result:
    solver: str
    seconds: float
    iterations: str
    gap: float


# Given a workload, one of its matrices and a tolerance, prepares the fit that is timed.
Solver = Callable[[Workload, Any, float], Callable[[], Model]]


def read(path: Path) -> Workload:
    numbers = np.fromfile(path, dtype=">f8").astype(float)
    rows, features, copies, wide = (int(number) for number in numbers[:4])
    units, labels, counts, entries = np.split(numbers[7:], np.cumsum([features, rows, rows]))
    columns, values = np.split(entries, 2)
    columns = columns.astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    once = sparse.csr_matrix((values / units[columns], columns, starts), (rows, features))
    once.eliminate_zeros()
    matrix = sparse.vstack([once] * copies, format="csr")
    density = once.nnz / rows / features
    # Where either layout might win, each peer gets the better one.
    matrices = ([matrix] if density < 0.5 else []) + ([matrix.toarray()] if density > 0.1 else [])
    return Workload(matrices, np.tile(labels, copies).astype(int), bool(wide), *numbers[4:7])


def fitted(estimator: Any, workload: Workload, matrix: Any) -> Model:
    estimator.fit(matrix, workload.labels)
    return Model(estimator.coef_, estimator.intercept_, str(np.ravel(estimator.n_iter_)[0]))


def scikit_learn(
    solver: str, workload: Workload, matrix: Any, tolerance: float
) -> Callable[[], Model]:
    estimator = LogisticRegression(
        solver=solver,
        C=workload.inverse_strength(),
        l1_ratio=workload.elastic_net,
        tol=tolerance,
        max_iter=10_000,
        random_state=0,
    )
    return partial(fitted, estimator, workload, matrix)


def glum(workload: Workload, matrix: Any, tolerance: float) -> Callable[[], Model]:
    estimator = GeneralizedLinearRegressor(
        family="binomial",
        alpha=workload.reg_param,
        l1_ratio=workload.elastic_net,
        gradient_tol=tolerance,
    )
    return partial(fitted, estimator, workload, matrix)


def liblinear(workload: Workload, matrix: Any, tolerance: float) -> Callable[[], Model]:
    """LIBLINEAR itself: the copy in scikit-learn cannot leave the intercept unpenalised."""
    library = importlib.import_module("liblinear.liblinearutil")
    problem = library.problem(workload.labels.astype(float), matrix, 1)
    solver = 6 if workload.elastic_net else 0
    options = f"-s {solver} -c {workload.inverse_strength()} -e {tolerance} -B 1 -R -q"

    def fit() -> Model:
        model = library.train(problem, options)
        sign = 1 if model.get_labels()[0] == 1 else -1
        b = sign * np.ctypeslib.as_array(model.w, (matrix.shape[1] + 1,))
        return Model(b[:-1], b[-1], "")

    return fit


def peers(workload: Workload) -> dict[str, dict[str, Solver]]:
    """By package, the solvers that can minimise this very objective."""
    lasso = workload.elastic_net > 0
    if not workload.wide:
        # newton-cholesky takes no L1 penalty.
        names = [] if lasso else ["newton-cholesky"]
        others: dict[str, dict[str, Solver]] = {"glum": {"": glum}}
    else:
        names = ["saga"] if lasso else ["newton-cg", "lbfgs"]
        # With more classes LIBLINEAR fits each against the rest, which is another model.
        binary = workload.labels.max() == 1
        others = {"liblinear-official": {"": liblinear}} if binary else {}
    own: dict[str, Solver] = {name: partial(scikit_learn, name) for name in names}
    return ({"scikit-learn": own} if own else {}) | others


def tighten(workload: Workload, name: str, solver: Solver, matrix: Any, out: Connection) -> None:
    """Sends a result after every fit, the last of which is the one that counts."""
    for tolerance in TOLERANCES:
        fit = solver(workload, matrix, tolerance)
        seconds: list[float] = []
        for _ in range(1 + RUNS):
            began = time.perf_counter()
            model = fit()
            seconds.append(time.perf_counter() - began)
            gap = workload.gap(model)
            # The first fit is the warm-up, unless it stays the only one.
            out.send(Result(name, statistics.median(seconds[1:] or seconds), model.iterations, gap))
            if gap > GAP or (workload.wide and seconds[0] > SLOW_SECONDS):
                break
        if gap <= GAP:
            return


def measure(workload: Workload, name: str, solver: Solver, matrix: Any) -> Result:
    """In a process of its own, since native code cannot be interrupted."""
    context = multiprocessing.get_context("fork")
    results, out = context.Pipe(duplex=False)
    process = context.Process(target=tighten, args=(workload, name, solver, matrix, out))
    process.start()
    out.close()
    result = Result(name, float("inf"), "", float("inf"))
    try:
        while results.poll(MOST_SECONDS if workload.wide else None):
            result = results.recv()
    except EOFError:
        process.join()
        if process.exitcode:
            sys.exit(f"A peer's process ended with the code {process.exitcode}.")
    finally:
        process.kill()
        process.join()
    return result


def glum_curve(workload: Workload, matrix: Any, penalties: Any, splits: list[Any]) -> Any:
    estimator = GeneralizedLinearRegressorCV(
        family="binomial", alphas=penalties, l1_ratio=workload.elastic_net, cv=splits
    ).fit(matrix, workload.labels)
    return estimator.deviance_path_.mean(axis=0).ravel() / 2


def scikit_learn_curve(workload: Workload, matrix: Any, penalties: Any, splits: list[Any]) -> Any:
    """For wide data, where glum's dense Hessian would not fit."""
    estimator = LogisticRegressionCV(
        Cs=1 / (penalties * len(splits[0][0])),
        l1_ratios=[workload.elastic_net],
        solver="saga" if workload.elastic_net else "lbfgs",
        cv=splits,
        scoring="neg_log_loss",
        use_legacy_attributes=False,
    ).fit(matrix, workload.labels)
    return -estimator.scores_.mean(axis=0).ravel()


def cross_validate(paths: list[Path]) -> None:
    print("\n| Workload | Fit | Seconds | Log loss differs by |\n|---|---|--:|--:|", flush=True)
    for path in paths:
        workload = read(path)
        lines = path.with_suffix(".folds").read_text().splitlines()
        penalties, ours, folds = (np.array(line.split(), float) for line in lines)
        splits = [
            (np.flatnonzero(folds != k), np.flatnonzero(folds == k)) for k in np.unique(folds)
        ]
        package, curve = (
            ("scikit-learn", scikit_learn_curve) if workload.wide else ("glum", glum_curve)
        )
        laps = []
        for matrix in workload.matrices:
            began = time.perf_counter()
            losses = curve(workload, matrix, penalties, splits)
            laps.append((time.perf_counter() - began, np.abs(losses - ours).max()))
        seconds, differs = min(laps)
        print(
            f"| {path.stem} | {package} {version(package)} | {seconds:.2f} | {differs:.0e} |",
            flush=True,
        )


def main(paths: list[Path]) -> None:
    warnings.simplefilter("ignore")
    if all(path.with_suffix(".folds").exists() for path in paths):
        cross_validate(paths)
        return
    print("\n| Workload | Fit | Seconds | Iterations | Gap |\n|---|---|--:|--:|--:|", flush=True)
    for path in paths:
        workload = read(path)
        for package, solvers in peers(workload).items():
            results = [
                measure(workload, name, solver, matrix)
                for name, solver in solvers.items()
                for matrix in workload.matrices
            ]
            best = min(results, key=lambda result: (max(result.gap, GAP), result.seconds))
            finished = np.isfinite(best.seconds)
            cells = [
                path.stem,
                f"{package} {version(package)} {best.solver}".strip(),
                f"{best.seconds:.3f}" if finished else f"over {MOST_SECONDS}",
                best.iterations,
                f"{best.gap:.0e}" if finished else "",
            ]
            print("|", *(f"{cell} |" for cell in cells), flush=True)


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
