"""Times scikit-learn and glum on the workloads that `scripts/benchmark --python` exports.

Both get their data in memory and already standardised, and the loosest tolerance that reaches the
gap. None of that is timed.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from glum import GeneralizedLinearRegressor
from scipy import sparse
from sklearn.linear_model import LogisticRegression

GAP = 1e-8
TOLERANCES = [10.0**-power for power in range(3, 13)]
RUNS = 3


@dataclass(frozen=True)
class Workload:
    """Features divided by their deviations, on which MLlib's penalty is the plain one."""

    matrices: list[Any]
    labels: Any
    reg_param: float
    elastic_net: float
    optimum: float

    def gap(self, model: Any) -> float:
        b = np.ravel(model.coef_)
        margins = self.matrices[0] @ b + np.ravel(model.intercept_)[0]
        loss = np.logaddexp(0, (1 - 2 * self.labels) * margins).mean()
        penalty = self.elastic_net * np.abs(b).sum() + (1 - self.elastic_net) * (b @ b) / 2
        return float((loss + self.reg_param * penalty) / self.optimum - 1)


def read(path: Path) -> Workload:
    numbers = np.fromfile(path, dtype=">f8").astype(float)
    rows, features, copies = (int(number) for number in numbers[:3])
    deviations, labels, counts, entries = np.split(numbers[6:], np.cumsum([features, rows, rows]))
    columns, values = np.split(entries, 2)
    columns = columns.astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    once = sparse.csr_matrix((values / deviations[columns], columns, starts), (rows, features))
    matrix = sparse.vstack([once] * copies, format="csr")
    density = once.nnz / rows / features
    # Where either layout might win, each peer gets the better one.
    matrices = ([matrix] if density < 0.5 else []) + ([matrix.toarray()] if density > 0.1 else [])
    return Workload(matrices, np.tile(labels, copies), *numbers[3:6])


def scikit_learn(workload: Workload, tolerance: float) -> Any:
    strength = workload.reg_param * len(workload.labels)
    inverse = 1 / strength if strength else np.inf
    return LogisticRegression(solver="newton-cholesky", C=inverse, tol=tolerance)


def glum(workload: Workload, tolerance: float) -> Any:
    return GeneralizedLinearRegressor(
        family="binomial",
        alpha=workload.reg_param,
        l1_ratio=workload.elastic_net,
        gradient_tol=tolerance,
    )


def measure(
    workload: Workload, make: Callable[[Workload, float], Any], matrix: Any
) -> tuple[float, int, float]:
    """The median seconds, the iterations and the gap."""
    for tolerance in TOLERANCES:
        model = make(workload, tolerance).fit(matrix, workload.labels)
        if workload.gap(model) <= GAP:
            break
    seconds = []
    for _ in range(RUNS):
        began = time.perf_counter()
        model.fit(matrix, workload.labels)
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), int(np.ravel(model.n_iter_)[0]), workload.gap(model)


def main(paths: list[Path]) -> None:
    warnings.simplefilter("ignore")
    print("\n| Workload | Fit | Seconds | Iterations | Gap |\n|---|---|--:|--:|--:|")
    for path in paths:
        workload = read(path)
        for name, make in [("scikit-learn", scikit_learn), ("glum", glum)]:
            if name == "scikit-learn" and workload.elastic_net > 0:
                continue  # newton-cholesky takes no L1 penalty.
            seconds, iterations, gap = min(measure(workload, make, m) for m in workload.matrices)
            cells = [path.stem, f"{name} {version(name)}", f"{seconds:.3f}", iterations]
            print("|", *(f"{cell} |" for cell in cells), f"{gap:.0e} |", flush=True)


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
