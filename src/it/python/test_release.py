"""What was written against the release, or stored with it, still works with today's jar."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

from harness import MAVEN, QUICK_DRIVER, ROOT, run, started
from harness import SPARK_4_3 as SPARK

RELEASE = "b5bdfa3a68531efc0364a0ce7c22af8547b4d4d7"
FOLDER = ROOT / "src/it/release"
RELEASED = json.loads((FOLDER / "surface-0.1.0.json").read_text())


@pytest.fixture(scope="module")
def released_jar(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Built from the release's commit, once for each cache."""
    jar = Path(os.environ["TENSORLOGIT_CHECK_CACHE"], f"tensorlogit-{RELEASE}.jar")
    if not jar.exists():
        folder = tmp_path_factory.mktemp("released")
        archive = ["git", "-C", str(ROOT), "archive", "--output", str(folder / "src.tar"), RELEASE]
        if subprocess.run(archive, capture_output=True).returncode != 0:
            pytest.fail(
                f"The released API is built from commit {RELEASE}, which this checkout lacks."
                " In a shallow clone, run: git fetch --unshallow",
                pytrace=False,
            )
        run(["tar", "-xf", "src.tar"], folder)
        run([*MAVEN, "-Pquick", "-Dmaven.test.skip", "package"], folder)
        draft = jar.with_suffix(f".{os.getpid()}")
        shutil.copy(folder / "target/tensorlogit_2.13-0.1.0.jar", draft)
        draft.replace(jar)
    return jar


@pytest.fixture(scope="module")
def current(tmp_path_factory: pytest.TempPathFactory) -> Any:
    folder = tmp_path_factory.mktemp("surface")
    submit = SPARK.submit("local[2]", {**QUICK_DRIVER, "spark.pyspark.python": sys.executable})
    jar = ["--jars", str(SPARK.jar), "--py-files", str(SPARK.jar)]
    run([*submit, *jar, FOLDER / "surface.py", "surface.json"], folder)
    return json.loads((folder / "surface.json").read_text())


def test_the_java_api_is_compatible(released_jar: Path, tmp_path: Path) -> None:
    properties = {
        "released.jar": released_jar,
        "current.jar": SPARK.jar,
        "spark.version": SPARK.version,
        "output": tmp_path,
    }
    definitions = [f"-D{name}={value}" for name, value in properties.items()]
    run([*MAVEN, "--file", FOLDER / "pom.xml", *definitions, "japicmp:cmp"], tmp_path)
    # japicmp passes whenever it skips a module.
    assert list(tmp_path.glob("japicmp/*.diff"))


def test_every_flag_exit_code_json_key_and_python_name_remains(current: Any) -> None:
    lost = sorted(set(RELEASED["facts"]) - set(current["facts"]))
    assert not lost, "No longer true:\n" + "\n".join(lost)


@pytest.mark.parametrize("scorer", ["predict", "evaluate", "mllib"])
def test_the_saved_model_scores_the_same(scorer: str, current: Any) -> None:
    assert current["scores"][scorer] == pytest.approx(RELEASED["scores"][scorer], rel=1e-12)


def test_the_saved_estimator_fits_the_same_model(current: Any) -> None:
    """To within the estimator's own tolerance."""
    assert current["scores"]["estimator"] == pytest.approx(RELEASED["scores"]["estimator"], 1e-6)


def test_the_exit_code_leaves_the_process(tmp_path: Path) -> None:
    command = [*SPARK.submit("local[2]", QUICK_DRIVER), SPARK.jar, "train", "--no-such-flag"]
    with started(command, tmp_path) as process:
        assert process.wait(300) == 2
