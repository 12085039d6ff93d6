"""Measures fits on the standalone cluster, and holds docs/deployment.md's formulas to them."""

import math
from pathlib import Path
from statistics import median

import pytest

from harness import SPARK_4_3 as SPARK
from standalone import BOTH_WORKERS, cluster

# Partitions, rows in each, dense features.
SHAPES = [(8, 125_000, 100), (200, 500, 100), (8, 2500, 1000), (64, 100, 1500), (2, 4000, 2000)]
# Four for each core.
MOST_TASKS = 8
DRIVER_BUDGET = 64 << 20
# What Spark itself sends with each task's result: its metrics.
TASK_BYTES = 2000


def hessian_bytes(features: int) -> int:
    return 4 * (features + 1) * (features + 4)


def results_sent(partitions: int, size: int) -> tuple[int, int]:
    """How many results go between executors, and how many to the driver."""
    tasks = min(partitions, MOST_TASKS)
    shuffled, left = 0, tasks
    while left > max(2, DRIVER_BUDGET // (size + 4096)):
        shuffled += left
        left = math.ceil(left / math.ceil(math.sqrt(tasks)))
    return shuffled, left


def test_the_formulas_predict_the_measurements(tmp_path: Path) -> None:
    names = ["x".join(map(str, shape)) for shape in SHAPES]
    settings = {**BOTH_WORKERS, "spark.driver.memory": "2g", "spark.executor.memory": "2g"}
    with cluster(SPARK, tmp_path) as master:
        seen = SPARK.scenarios(tmp_path / "driver", master, settings, *names)
    pairs: list[tuple[float, float]] = []
    for name, (partitions, _, features) in zip(names, SHAPES, strict=True):
        cost, jobs = seen[name]["cost"], seen[name]["jobs"]
        hessians = [job for job in jobs if job["description"].endswith("Hessian")]
        last, size = hessians[-1], hessian_bytes(features)
        shuffled, received = results_sent(partitions, size)
        expected = received * size + (shuffled + received) * TASK_BYTES
        on_driver = cost["seconds"] - sum(job["seconds"] for job in jobs)
        print(
            f"\n{name}: {cost['passes']} passes, {len(hessians)} with a Hessian,"
            f" {cost['seconds']:.1f} s, {cost['cachedBytes'] / 1e6:.0f} MB cached"
            f"\n  to the driver {last['resultBytes'] / 1e6:.2f} MB (formula {expected / 1e6:.2f}),"
            f" shuffled {last['shuffleBytes'] / 1e6:.1f} MB (formula {shuffled * size / 1e6:.1f})"
            f"\n  driver: {on_driver / len(hessians):.3f} s a Hessian,"
            f" {seen[name]['heap'] / 1e6:.0f} MB of live heap"
            f"\n  a Hessian job: {median(job['seconds'] for job in hessians):.2f} s, of which tasks"
            f" {last['taskSeconds']:.2f} s; tasks after the first job:"
            f" {sum(job['taskSeconds'] for job in jobs[1:]):.2f} s"
        )
        assert seen[name]["heap"] < 20e6 + received * size + 24 * features**2
        pairs += [(last["resultBytes"], expected), (last["shuffleBytes"], shuffled * size)]
    for measured, predicted in pairs:
        assert measured == pytest.approx(predicted, rel=0.1)
