"""The packaged jar through each Spark's own spark-submit, from a folder outside the checkout."""

import json
import tempfile
from pathlib import Path

import pytest

from harness import QUICK_DRIVER, SPARKS, Spark, run, shared

pytestmark = pytest.mark.parametrize("spark", SPARKS, ids=lambda spark: spark.version)


def test_a9a_reaches_its_optimum_in_seven_hessian_passes(spark: Spark) -> None:
    optima = json.loads(shared("reference", "optima.json").read_text())
    optimum = next(problem["objective"] for problem in optima if problem["name"] == "a9a-l2")
    words = ["train", str(shared("data", "a9a")), "--reg-param", "1e-4", "--json"]
    words += ["--driver-fit-mb", "0"]
    with tempfile.TemporaryDirectory() as elsewhere:
        report = json.loads(run([*spark.submit("local[2]"), spark.jar, *words], Path(elsewhere)))
    assert report["status"] == "converged"
    assert report["objective"] == pytest.approx(optimum, rel=1e-10, abs=0)
    assert report["hessianPasses"] <= 7


def test_saved_models_score_in_a_jvm_without_the_jar(spark: Spark, tmp_path: Path) -> None:
    scores = spark.scenarios(tmp_path, "local[2]", QUICK_DRIVER, "save")["save"]
    assert (len(scores["model"][0]), len(scores["pipeline"][0])) == (2, 3)
    program = ["--class", "tensorlogit.platform.SavedModels", str(spark.checks), "loaded.json"]
    run([*spark.submit("local[2]", QUICK_DRIVER), *program], tmp_path)
    assert json.loads((tmp_path / "loaded.json").read_text()) == {"hasJar": False, "scores": scores}
