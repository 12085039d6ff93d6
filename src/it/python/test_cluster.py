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

from harness import QUICK_DRIVER, run, started
from harness import SPARK_4_3 as SPARK
from standalone import BOTH_WORKERS, cluster

FITS = ["dense", "sparse", "multinomial", "firth", "lbfgs"]
PARTITIONS = 8
ON_CLUSTER = {**BOTH_WORKERS, **QUICK_DRIVER}

Seen = dict[str, Any]


@pytest.fixture(scope="module")
def master(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    with cluster(SPARK, tmp_path_factory.mktemp("cluster")) as url:
        yield url


@pytest.fixture(scope="module")
def local(tmp_path_factory: pytest.TempPathFactory) -> Seen:
    return SPARK.scenarios(tmp_path_factory.mktemp("local"), "local[2]", {}, *FITS, "large")


@pytest.fixture(scope="module")
def java(master: str, tmp_path_factory: pytest.TempPathFactory) -> Seen:
    names = [*FITS, "fifty-fits", "lost-executor", "changed-input"]
    return SPARK.scenarios(tmp_path_factory.mktemp("java"), master, ON_CLUSTER, *names)


@pytest.fixture(scope="module")
def kryo(master: str, tmp_path_factory: pytest.TempPathFactory) -> Seen:
    """With Kryo, and with little storage memory."""
    settings = {
        **ON_CLUSTER,
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
        "spark.executor.memory": "512m",
        "spark.memory.fraction": "0.08",
    }
    return SPARK.scenarios(tmp_path_factory.mktemp("kryo"), master, settings, *FITS, "large")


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


def test_a_killed_executor_changes_nothing(java: Seen, local: Seen) -> None:
    fit = java["lost-executor"]
    assert fit["killed"] and "error" not in fit
    assert fit["partitionsRead"] > java["dense"]["partitionsRead"] == PARTITIONS
    assert_same_answer(fit, local["dense"])


def test_input_that_comes_back_different_is_an_error(java: Seen) -> None:
    fit = java["changed-input"]
    assert fit["killed"] and fit["leftCached"] == 0
    assert "changed" in fit["error"] and "\n" not in fit["error"]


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


def test_a_thousand_partitions_and_features_fit_a_small_driver(master: str, tmp_path: Path) -> None:
    """Their Hessians are 4 GB a pass; the default spark.driver.maxResultSize is 1 GB."""
    settings = {**ON_CLUSTER, "spark.driver.memory": "2g"}
    fit = SPARK.scenarios(tmp_path, master, settings, "many-partitions")["many-partitions"]
    assert (fit["status"], fit["partitionsRead"]) == ("converged", 1000)
    assert fit["hessianPasses"] > 0
    assert float(fit["gapBound"]) < 1e-10


def test_a_driver_killed_while_it_saves_leaves_the_earlier_model(
    master: str, tmp_path: Path
) -> None:
    data, models = tmp_path / "rows.libsvm", tmp_path / "models"
    data.write_text("".join(f"{int(i % 7 < i % 5)} 1:{i % 5} 2:{i % 3}\n" for i in range(500)))
    models.mkdir()
    model = models / "model"
    submit = [*SPARK.submit(master, ON_CLUSTER), SPARK.jar]
    train = [*submit, "train", data, "--model", model, "--overwrite"]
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
