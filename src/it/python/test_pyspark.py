"""The Python package, imported from the jar, with the pyspark of the current environment."""

import inspect
import os
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyspark
import pytest
from pyspark.ml import Pipeline
from pyspark.ml.linalg import Matrices
from pyspark.sql import DataFrame, SparkSession

from harness import ENVIRONMENT, QUICK_DRIVER, SETTINGS, Spark, run

SPARK = Spark(pyspark.__version__)
sys.path.insert(0, str(SPARK.jar))
pytest.register_assert_rewrite("contract")

import tensorlogit  # noqa: E402
from contract import Contract  # noqa: E402
from tensorlogit import (  # noqa: E402
    Progress,
    TensorLogisticRegression,
    TensorLogisticRegressionCV,
    TuningProgress,
    _progress,
    fit_report,
)

ESTIMATORS = [name for name in tensorlogit.__all__ if name.startswith("Tensor")]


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


def test_the_package_comes_from_the_jar() -> None:
    assert tensorlogit.__file__.startswith(str(SPARK.jar))


def test_spark_connect_may_run_every_estimator() -> None:
    with zipfile.ZipFile(SPARK.jar) as jar:
        lines = jar.read("META-INF/services/org.apache.spark.ml.Estimator").decode().splitlines()
    listed = {line for line in lines if not line.startswith("#")}
    assert listed == {f"tensorlogit.{name}" for name in ESTIMATORS}


@pytest.mark.usefixtures("spark")
@pytest.mark.parametrize("name", ESTIMATORS)
def test_params_and_defaults_are_the_jvms(name: str) -> None:
    estimator = getattr(tensorlogit, name)()
    java: Any = estimator._java_obj  # Python has sent it nothing yet.
    names = {param.name for param in estimator.params}
    assert java.getClass().getName() == f"{type(estimator).__module__}.{name}"
    assert names == {param.name() for param in java.params()}
    assert names == set(inspect.signature(type(estimator)).parameters)
    assert names == set(inspect.signature(estimator.setParams).parameters)
    for param in estimator.params:
        java_param = java.getParam(param.name)
        assert estimator.hasDefault(param) == java.hasDefault(java_param), param.name
        if estimator.hasDefault(param):
            assert estimator.getOrDefault(param) == java.getOrDefault(java_param), param.name
        accessor = param.name[0].upper() + param.name[1:]
        assert hasattr(estimator, f"get{accessor}") and hasattr(estimator, f"set{accessor}")


class TestClassic(Contract):
    def test_bounds_and_warm_starts_reach_the_jvm(self, data: DataFrame) -> None:
        bounded = TensorLogisticRegression(lowerBoundsOnCoefficients=Matrices.dense(1, 2, [0, 0]))
        model = bounded.fit(data)
        assert model.coefficients[1] == 0
        warm = bounded.setInitialModel(model).copy().fit(data)
        assert fit_report(warm)["iterations"] < fit_report(model)["iterations"]

    def test_a_listener_hears_every_iteration(self, data: DataFrame) -> None:
        heard: list[Progress] = []
        model = TensorLogisticRegression().setProgressListener(heard.append).copy().fit(data)
        trace = fit_report(model)["trace"]
        assert [point.iteration for point in heard] == [t["iteration"] for t in trace]
        # The report's last objective is summed afresh at the end of the fit.
        assert [point.objective for point in heard[:-1]] == [t["objective"] for t in trace[:-1]]

    def test_a_listener_hears_every_candidate(self, data: DataFrame) -> None:
        heard: list[TuningProgress] = []
        model = TensorLogisticRegressionCV().setTuningListener(heard.append).fit(data)
        tuning = fit_report(model)["tuning"]
        assert [step.regParam for step in heard] == tuning["regParams"]
        assert [step.meanMetric for step in heard] == tuning["meanMetrics"]
        assert heard[0].secondsLeft > heard[-1].secondsLeft == 0

    def test_several_fits_read_the_rows_once(self, spark: SparkSession, data: DataFrame) -> None:
        reads = spark.sparkContext.accumulator(0)

        def counted(row: Any) -> Any:
            reads.add(1)
            return row

        source = spark.createDataFrame(data.rdd.map(counted), data.schema)
        estimator = TensorLogisticRegression()
        penalties = [0.01, 1.0, 0.1]
        models = estimator.fit(source, [{estimator.regParam: value} for value in penalties])
        assert reads.value == 600
        assert [model.getRegParam() for model in models] == penalties
        for model in models:
            alone = TensorLogisticRegression(regParam=model.getRegParam()).fit(data)
            np.testing.assert_allclose(model.coefficients, alone.coefficients, 1e-6)

    def test_progress_names_the_latest_iteration(
        self, spark: Any, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
    ) -> None:
        monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
        queue = spark._jvm.tensorlogit.ProgressQueue()
        for iteration in (1, 2):
            queue.accept(
                spark._jvm.tensorlogit.optimize.TracePoint(iteration, 0.5, 0.0, 0, 0, 0, 0.0)
            )
        _progress.Printer("fit", queue)()
        assert capsys.readouterr().err.endswith(" s, iteration 2, objective 0.500000000000\n")

    def test_the_coefficient_table_names_its_need(
        self, data: DataFrame, monkeypatch: pytest.MonkeyPatch
    ) -> None:
        monkeypatch.setitem(sys.modules, "pandas", None)
        with pytest.raises(ModuleNotFoundError, match="pip install pandas"):
            tensorlogit.coefficient_table(TensorLogisticRegression().fit(data))

    def test_an_executors_old_java_is_named(self, data: DataFrame) -> None:
        failing = "if(a < 9, raise_error('java.lang.UnsupportedClassVersionError'), label) label"
        with pytest.raises(RuntimeError, match="needs Java 17 or later, but an executor's"):
            TensorLogisticRegression().fit(data.selectExpr("features", failing))


@pytest.mark.usefixtures("spark")
@pytest.mark.parametrize("flags", [["--py-files"], ["--py-files", "--jars"]], ids=" ".join)
def test_spark_submit_loads_a_pipeline_as_its_first_use(flags: list[str], tmp_path: Path) -> None:
    Pipeline(stages=[TensorLogisticRegression(method="newton")]).save(str(tmp_path / "saved"))
    (tmp_path / "job.py").write_text(
        "import tensorlogit\n"
        "from pyspark.ml import Pipeline\n"
        "from pyspark.sql import SparkSession\n"
        "SparkSession.builder.getOrCreate()\n"
        "print(Pipeline.load('saved').getStages()[0].getMethod())\n"
    )
    words = [word for flag in flags for word in (flag, str(SPARK.jar))]
    submit = SPARK.submit("local[1]", {**QUICK_DRIVER, "spark.pyspark.python": sys.executable})
    assert "newton" in run([*submit, *words, "job.py"], tmp_path).splitlines()
