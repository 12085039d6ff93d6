"""Fits on a standalone cluster, with failures, against the same fits in local mode."""

import json
import os
import signal
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from harness import QUICK_DRIVER, QUICK_JVM, run, started
from harness import SPARK_4_3 as SPARK
from standalone import BOTH_WORKERS, cluster

FITS = ["dense", "sparse", "multinomial", "firth", "lbfgs"]
DRIFTING = [f"{data}/{at}" for data in ("narrow", "wide") for at in ("first", "middle", "proof")]
# With more room, the wide rows would be fitted on the driver, and no job be left to disturb.
ONLY_IF_TIGHT = ["wide/middle", "wide/proof"]
PARTITIONS = 8
STRICT_KRYO = {
    "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
    "spark.kryo.registrationRequired": "true",
}
ON_CLUSTER = {**BOTH_WORKERS, **QUICK_DRIVER}

Seen = dict[str, Any]


@pytest.fixture(scope="module")
def master(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    with cluster(SPARK, tmp_path_factory.mktemp("cluster")) as url:
        yield url


@pytest.fixture(scope="module")
def local(tmp_path_factory: pytest.TempPathFactory) -> Seen:
    return SPARK.scenarios(tmp_path_factory.mktemp("local"), "local[2]", {}, *FITS, "large", "wide")


@pytest.fixture(scope="module")
def java(master: str, tmp_path_factory: pytest.TempPathFactory) -> Seen:
    names = [*FITS, "fifty-fits", "cached-partitions"]
    # On a busy machine, Spark would otherwise give up on running a task where its rows are.
    settings = {**ON_CLUSTER, "spark.locality.wait": "120s"}
    return SPARK.scenarios(tmp_path_factory.mktemp("java"), master, settings, *names)


@pytest.fixture(scope="module")
def kryo(master: str, tmp_path_factory: pytest.TempPathFactory) -> Seen:
    """With Kryo that refuses unregistered classes, and with little storage memory."""
    settings = {
        **ON_CLUSTER,
        **STRICT_KRYO,
        "spark.executor.memory": "512m",
        "spark.memory.fraction": "0.08",
    }
    return SPARK.scenarios(tmp_path_factory.mktemp("kryo"), master, settings, *FITS, "large")


@pytest.fixture(scope="module")
def tight(master: str, tmp_path_factory: pytest.TempPathFactory) -> Seen:
    """With limits that one task's result exceeds."""
    limits = {"spark.driver.maxResultSize": "2m", "spark.kryoserializer.buffer.max": "1m"}
    settings = {**ON_CLUSTER, **STRICT_KRYO, **limits}
    folder = tmp_path_factory.mktemp("tight")
    lost = [f"lose/{name}" for name in ONLY_IF_TIGHT]
    return SPARK.scenarios(folder, master, settings, "wide", "many-partitions", *lost)


@pytest.fixture(scope="module")
def losses(master: str, tmp_path_factory: pytest.TempPathFactory) -> Seen:
    drifting = [name for name in DRIFTING if name not in ONLY_IF_TIGHT]
    names = ["steady/middle", *drifting, "averages/middle", "checkpoint/middle"]
    settings = {
        **ON_CLUSTER,
        "spark.executor.extraJavaOptions": QUICK_JVM,
        # A dead executor's shuffle files must be out of reach, as they are on another machine.
        "spark.shuffle.readHostLocalDisk": "false",
    }
    folder = tmp_path_factory.mktemp("losses")
    return SPARK.scenarios(folder, master, settings, *(f"lose/{name}" for name in names))


def assert_same_answer(fit: Seen, expected: Seen) -> None:
    assert fit["status"] == expected["status"] == "converged"
    np.testing.assert_allclose(fit["estimates"], expected["estimates"], rtol=1e-12, atol=0)


@pytest.mark.parametrize("name", FITS)
@pytest.mark.parametrize("serializer", ["java", "kryo"])
def test_same_coefficients_as_local_mode(
    serializer: str, name: str, local: Seen, request: pytest.FixtureRequest
) -> None:
    fit = request.getfixturevalue(serializer)[name]
    assert fit["readers"] == 2
    assert_same_answer(fit, local[name])


def survived(losses: Seen, name: str) -> Seen:
    fit: Seen = losses[f"lose/{name}"]
    assert "error" not in fit, fit["error"]
    assert fit["killedIn"] and fit["leftCached"] == 0
    assert fit["status"] == "converged" and fit["iterations"] > 0
    return fit


def assert_same_optimum(fit: Seen) -> None:
    """Each fit is within its own proven bound of the optimum, which last bits move by less."""
    bounds = float(fit["gapBound"]) + float(fit["expected"]["gapBound"])
    assert bounds < 1e-9
    assert abs(fit["objective"] - fit["expected"]["objective"]) <= bounds + 1e-12


def test_a_killed_executor_changes_nothing(losses: Seen) -> None:
    fit = survived(losses, "steady/middle")
    assert fit["partitionsRead"] > fit["expected"]["partitionsRead"] == PARTITIONS
    assert not fit["warnings"]
    assert_same_answer(fit, fit["expected"])


@pytest.mark.parametrize("name", DRIFTING)
def test_a_fit_goes_on_when_lost_rows_come_back_different(
    name: str, request: pytest.FixtureRequest
) -> None:
    fit = survived(request.getfixturevalue("tight" if name in ONLY_IF_TIGHT else "losses"), name)
    assert [warning for warning in fit["warnings"] if "input changed once" in warning]
    assert_same_optimum(fit)


def test_averages_survive_a_killed_executor(losses: Seen) -> None:
    assert_same_optimum(survived(losses, "averages/middle"))


def test_a_lazy_checkpoint_survives_a_killed_executor(losses: Seen) -> None:
    fit = survived(losses, "checkpoint/middle")
    assert fit["partitionsRead"] == PARTITIONS
    assert_same_optimum(fit)


def test_rows_beyond_storage_memory_spill(kryo: Seen, local: Seen) -> None:
    fit = kryo["large"]
    assert fit["bytesOnDisk"] > 4 * fit["storageMemory"] > 0
    assert fit["partitionsRead"] == PARTITIONS
    assert_same_answer(fit, local["large"])


def test_fifty_fits_leave_nothing_cached_and_change_no_answer(java: Seen) -> None:
    answers = java["fifty-fits"]["answers"]
    assert len({tuple(answer) for answer in answers}) == 5
    assert answers == answers[:5] * 10
    assert java["fifty-fits"]["leftCached"] == 0


def test_ten_thousand_partitions_cost_what_the_cores_do(tight: Seen) -> None:
    """A Hessian for each would be 40 GB a pass."""
    fit = tight["many-partitions"]
    assert (fit["status"], fit["partitionsRead"]) == ("converged", 10_000)
    assert fit["hessianPasses"] > 0
    assert float(fit["gapBound"]) < 1e-10
    # Eight tasks, and those of the merge tree.
    assert max(job["tasks"] for job in fit["jobs"]) <= 12


def test_small_partitions_are_gathered_where_they_lie_and_repeat(java: Seen) -> None:
    fit = java["cached-partitions"]
    assert (fit["readers"], fit["partitionsRead"], fit["rows"]) == (2, 100, 4000)
    assert all(job["tasks"] <= 10 and job["shuffleBytes"] == 0 for job in fit["jobs"])
    assert fit["estimates"] == fit["again"]


def test_results_beyond_the_drivers_limit_and_kryos_buffer_arrive(tight: Seen, local: Seen) -> None:
    """No metadata foretells the size of the first job's results."""
    assert_same_optimum({**tight["wide"], "expected": local["wide"]})


def test_a_driver_killed_while_it_saves_leaves_the_earlier_model(
    master: str, tmp_path: Path
) -> None:
    data, models = tmp_path / "rows.libsvm", tmp_path / "models"
    data.write_text("".join(f"{int(i % 7 < i % 5)} 1:{i % 5} 2:{i % 3}\n" for i in range(500)))
    models.mkdir()
    model = models / "model"
    submit = [*SPARK.submit(master, ON_CLUSTER), SPARK.jar]
    train = [*submit, "train", data, "--model", model, "--overwrite", "--driver-fit-mb", "0"]
    run(train, tmp_path / "first")
    earlier = contents(model)

    with started([*train, "--reg-param", "1"], tmp_path / "second") as driver:
        # The metadata is written before the coefficients, so the new model is now half there.
        while not any(
            "metadata" in folders and model not in (Path(parent), *Path(parent).parents)
            for parent, folders, _ in os.walk(models)
        ):
            assert driver.poll() is None, "The driver ended before it could be killed."
            time.sleep(0.005)
        driver.kill()
        assert driver.wait() == -signal.SIGKILL

    assert contents(model) == earlier
    evaluate = [
        *SPARK.submit("local[2]", QUICK_DRIVER),
        SPARK.jar,
        "evaluate",
        data,
        "--model",
        model,
        "--json",
    ]
    assert json.loads(run(evaluate, tmp_path / "third"))["rows"] == 500


def contents(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
