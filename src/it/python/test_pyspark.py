"""The Python package, imported from the jar, with the pyspark of the current environment."""

import json
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyspark
import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel, OneVsRest
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Matrices
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from pyspark.sql import DataFrame, SparkSession

from harness import ENVIRONMENT, QUICK_DRIVER, SETTINGS, Spark, run

SPARK = Spark(pyspark.__version__)
sys.path.insert(0, str(SPARK.jar))

import tensorlogit  # noqa: E402
from tensorlogit import TensorLogisticRegression, covariance, fit_report, notebook  # noqa: E402


@pytest.fixture(scope="module")
def spark(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    os.environ.update(ENVIRONMENT, SPARK_HOME=str(SPARK.home), PYSPARK_PYTHON=sys.executable)
    settings: dict[str, Any] = {
        **SETTINGS,
        **QUICK_DRIVER,
        "spark.jars": str(SPARK.jar),
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
    }
    session = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="module")
def columns(spark: SparkSession) -> DataFrame:
    rows = spark.range(0, 600, 1, 2).selectExpr("randn(1) a", "randn(20) b", "rand(300) u")
    return rows.selectExpr("a", "b", "double(u < 1 / (1 + exp(b - 2 * a))) label").cache()


@pytest.fixture(scope="module")
def data(columns: DataFrame) -> DataFrame:
    return assembler().transform(columns)


def assembler() -> VectorAssembler:
    return VectorAssembler(inputCols=["a", "b"], outputCol="features")


def test_the_package_comes_from_the_jar() -> None:
    assert tensorlogit.__file__.startswith(str(SPARK.jar))


@pytest.mark.usefixtures("spark")
def test_params_are_those_of_the_jvm_estimator() -> None:
    estimator = TensorLogisticRegression()
    java: Any = estimator._java_obj
    assert {p.name for p in estimator.params} == {p.name() for p in java.params()}
    assert {p.name for p in estimator.params} == set(tensorlogit._estimator.Options.__annotations__)
    for param in estimator.params:
        java_param = java.getParam(param.name)
        assert estimator.hasDefault(param) == java.hasDefault(java_param), param.name
        if estimator.hasDefault(param):
            assert estimator.getOrDefault(param) == java.getOrDefault(java_param), param.name
        accessor = param.name[0].upper() + param.name[1:]
        assert hasattr(estimator, f"get{accessor}") and hasattr(estimator, f"set{accessor}")


def test_agrees_with_mllib_run_to_exhaustion(data: DataFrame) -> None:
    ours = TensorLogisticRegression(regParam=0.01, elasticNetParam=0.5, tol=1e-9).fit(data)
    theirs = LogisticRegression(regParam=0.01, elasticNetParam=0.5, tol=1e-14).fit(data)
    assert type(ours) is LogisticRegressionModel
    np.testing.assert_allclose(ours.coefficients.toArray(), theirs.coefficients.toArray(), 1e-6)
    assert ours.summary.accuracy == theirs.summary.accuracy


def test_the_report_is_plain_values_that_numpy_confirms(data: DataFrame) -> None:
    model = TensorLogisticRegression(inference=True).setMethod("newton").fit(data)
    report = fit_report(model)
    assert json.loads(json.dumps(report)) == report
    assert (report["status"], report["method"], report["rows"]) == ("converged", "newton", 600)
    assert list(report["coefficients"]) == ["a", "b"]
    x = np.array([[1, row.a, row.b] for row in data.collect()])
    p = 1 / (1 + np.exp(-x @ [report["intercept"], *report["coefficients"].values()]))
    expected = np.linalg.inv(x.T * (p * (1 - p)) @ x)
    np.testing.assert_allclose(np.array(covariance(model)), expected, 1e-4)
    np.testing.assert_allclose([*report["standardErrors"].values()], np.diag(expected) ** 0.5, 1e-4)
    assert notebook.text(model).startswith("Converged")
    assert notebook.table(model).startswith("\n%table Term\t")
    assert notebook.fragment(model) in notebook.html(model)


def test_an_infinite_intercept_is_a_float(data: DataFrame) -> None:
    model = TensorLogisticRegression().fit(data.where("label = 1"))
    assert fit_report(model)["intercept"] == math.inf


def test_bounds_and_warm_starts_reach_the_jvm(data: DataFrame) -> None:
    bounded = TensorLogisticRegression(lowerBoundsOnCoefficients=Matrices.dense(1, 2, [0, 0]))
    model = bounded.fit(data)
    assert model.coefficients[1] == 0
    warm = bounded.setInitialModel(model).copy().fit(data)
    assert fit_report(warm)["iterations"] < fit_report(model)["iterations"]


def test_a_pipeline_saves_and_loads(columns: DataFrame, tmp_path: Path) -> None:
    estimator = TensorLogisticRegression(order=2, regParam=0.1)
    Pipeline(stages=[assembler(), estimator]).save(str(tmp_path / "pipeline"))
    pipeline = Pipeline.load(str(tmp_path / "pipeline"))
    stage = pipeline.getStages()[1]
    assert isinstance(stage, TensorLogisticRegression)
    assert (stage.uid, stage.getOrder(), stage.getRegParam()) == (estimator.uid, 2, 0.1)
    fitted = pipeline.fit(columns)
    fitted.save(str(tmp_path / "fitted"))
    loaded = PipelineModel.load(str(tmp_path / "fitted"))
    assert loaded.transform(columns).collect() == fitted.transform(columns).collect()


def test_the_estimator_saves_and_loads(spark: SparkSession, tmp_path: Path) -> None:
    TensorLogisticRegression(firth=True).save(str(tmp_path / "estimator"))
    loaded = TensorLogisticRegression.load(str(tmp_path / "estimator"))
    assert isinstance(loaded, TensorLogisticRegression) and loaded.getFirth()


def test_cross_validation_tunes_our_params(data: DataFrame, tmp_path: Path) -> None:
    estimator = TensorLogisticRegression(elasticNetParam=1)
    grid = ParamGridBuilder().addGrid(estimator.regParam, [10, 0.001]).addGrid(estimator.order, [2])
    tuned = CrossValidator(
        estimator=estimator,
        estimatorParamMaps=grid.build(),
        evaluator=BinaryClassificationEvaluator(),
        numFolds=2,
        parallelism=2,
    ).fit(data)
    assert isinstance(tuned.bestModel, LogisticRegressionModel)
    assert (tuned.bestModel.getRegParam(), fit_report(tuned.bestModel)["order"]) == (0.001, 2)
    tuned.save(str(tmp_path / "tuned"))
    loaded = CrossValidatorModel.load(str(tmp_path / "tuned"))
    assert isinstance(loaded.getEstimator(), TensorLogisticRegression)


def test_one_against_the_rest(data: DataFrame) -> None:
    three = data.selectExpr("features", "if(b > 1, 2, label) label")
    model = OneVsRest(classifier=TensorLogisticRegression(regParam=0.01)).fit(three)
    reports = [fit_report(m) for m in model.models if isinstance(m, LogisticRegressionModel)]
    assert [report["status"] for report in reports] == ["converged"] * 3


def test_mistakes_are_named(data: DataFrame) -> None:
    with pytest.raises(TypeError, match="reg_param"):
        TensorLogisticRegression(reg_param=1)  # type: ignore[call-arg]
    with pytest.raises(pyspark.errors.IllegalArgumentException, match="simplex"):
        TensorLogisticRegression(method="simplex").fit(data)
    with pytest.raises(pyspark.errors.IllegalArgumentException, match="no fit report"):
        fit_report(LogisticRegression(maxIter=1).fit(data))


@pytest.mark.parametrize("with_jars", [True, False])
def test_spark_submit_with_the_documented_flags(with_jars: bool, tmp_path: Path) -> None:
    (tmp_path / "job.py").write_text(
        "from pyspark.sql import SparkSession\n"
        "from tensorlogit import TensorLogisticRegression\n"
        "SparkSession.builder.getOrCreate()\n"
        "try: print(TensorLogisticRegression().getMethod())\n"
        "except RuntimeError as error: print(error)\n"
    )
    flags = ["--py-files", str(SPARK.jar), *(["--jars", str(SPARK.jar)] if with_jars else [])]
    submit = SPARK.submit("local[1]", {**QUICK_DRIVER, "spark.pyspark.python": sys.executable})
    lines = run([*submit, *flags, "job.py"], tmp_path).splitlines()
    assert "tensor" in lines if with_jars else any("with --jars" in line for line in lines)
