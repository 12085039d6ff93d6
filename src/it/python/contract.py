"""What the Python package does in any session. A subclass brings the fixture `spark`."""

import inspect
import json
import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pyspark
import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel, OneVsRest
from pyspark.ml.evaluation import BinaryClassificationEvaluator, MulticlassClassificationEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Matrices, Vectors
from pyspark.ml.tuning import (
    CrossValidator,
    CrossValidatorModel,
    ParamGridBuilder,
    TrainValidationSplit,
    TrainValidationSplitModel,
)
from pyspark.sql import DataFrame, SparkSession

from tensorlogit import (
    FitReport,
    OffsetLogisticRegressionModel,
    TensorLogisticRegression,
    TensorLogisticRegressionCV,
    _progress,
    covariance,
    fit_report,
    notebook,
)


def assembler() -> VectorAssembler:
    return VectorAssembler(inputCols=["a", "b"], outputCol="features")


class Contract:
    @pytest.fixture(scope="class")
    @classmethod
    def columns(cls, spark: SparkSession) -> DataFrame:
        rows = spark.range(0, 600, 1, 2).selectExpr("randn(1) a", "randn(20) b", "rand(300) u")
        return rows.selectExpr("a", "b", "double(u < 1 / (1 + exp(b - 2 * a))) label").cache()

    @pytest.fixture(scope="class")
    @classmethod
    def data(cls, columns: DataFrame) -> DataFrame:
        return assembler().transform(columns)

    def test_an_offset_is_applied_or_refused_after_save_and_load(
        self, columns: DataFrame, tmp_path: Path
    ) -> None:
        rows = columns.withColumn("o", columns.a * columns.b)
        estimator = TensorLogisticRegression(offsetCol="o")
        fitted = Pipeline(stages=[assembler(), estimator]).fit(rows)
        model: Any = fitted.stages[1]
        fitted.save(str(tmp_path / "pipeline"))
        model.save(str(tmp_path / "model"))
        alone = OffsetLogisticRegressionModel.load(str(tmp_path / "model"))
        for scored in (
            fitted.transform(rows),
            PipelineModel.load(str(tmp_path / "pipeline")).transform(rows),
            alone.transform(assembler().transform(rows)),
        ):
            row = scored.head(1)[0]
            margin = model.intercept + model.coefficients.dot(row.features) + row.o
            assert row.probability[1] == pytest.approx(1 / (1 + math.exp(-margin)))
        with pytest.raises(Exception, match="offset"):
            fitted.transform(columns).collect()
        with pytest.raises(Exception, match="offset"):
            alone.predict(Vectors.dense(1, 2))
        with pytest.raises(Exception, match="OffsetLogisticRegressionModel"):
            LogisticRegressionModel.load(str(tmp_path / "model"))

    def test_the_params_of_the_statistics_reach_the_fit(self, data: DataFrame) -> None:
        rows = data.selectExpr("*", "2 n", "pmod(hash(a), 40) g", "if(b > 1, 2, label) three")
        counts = fit_report(TensorLogisticRegression(trialsCol="n", clusterCol="g").fit(rows))
        assert (counts["trials"], counts["clusters"], counts["rows"]) == ("n", 40, 600)
        lasso = TensorLogisticRegression(
            labelCol="three", referenceClass=1, regParam=9, elasticNetParam=1, penaltyFactors=[0, 1]
        )
        slopes = fit_report(lasso.fit(rows))["coefficients"]
        assert [slope != 0 for slope in slopes["a"] + slopes["b"]] == [1, 0, 1, 0, 0, 0]

    def test_agrees_with_mllib_run_to_exhaustion(self, data: DataFrame) -> None:
        ours = TensorLogisticRegression(regParam=0.01, elasticNetParam=0.5, tol=1e-9).fit(data)
        theirs = LogisticRegression(regParam=0.01, elasticNetParam=0.5, tol=1e-14).fit(data)
        assert type(ours) is LogisticRegressionModel
        np.testing.assert_allclose(ours.coefficients.toArray(), theirs.coefficients.toArray(), 1e-6)
        assert ours.summary.accuracy == theirs.summary.accuracy

    def test_the_report_is_plain_values_that_numpy_confirms(self, data: DataFrame) -> None:
        model = TensorLogisticRegression(inference=True).setMethod("newton").fit(data)
        report = fit_report(model)
        assert json.loads(json.dumps(report)) == report
        assert (report["status"], report["method"], report["rows"]) == ("converged", "newton", 600)
        assert list(report["coefficients"]) == ["a", "b"]
        x = np.array([[1, row.a, row.b] for row in data.collect()])
        p = 1 / (1 + np.exp(-x @ [report["intercept"], *report["coefficients"].values()]))
        expected = np.linalg.inv(x.T * (p * (1 - p)) @ x)
        np.testing.assert_allclose(np.array(covariance(model)), expected, 1e-4)
        np.testing.assert_allclose(
            [*report["standardErrors"].values()], np.diag(expected) ** 0.5, 1e-4
        )
        assert notebook.text(model).startswith("Converged")
        assert notebook.table(model).startswith("\n%table Term\t")
        assert notebook.fragment(model) in notebook.html(model)

    def test_an_infinite_intercept_is_a_float(self, data: DataFrame) -> None:
        model = TensorLogisticRegression().fit(data.where("label = 1"))
        assert fit_report(model)["intercept"] == math.inf

    def test_a_pipeline_saves_and_loads(self, columns: DataFrame, tmp_path: Path) -> None:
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

    def test_cross_validation_tunes_our_params(self, data: DataFrame, tmp_path: Path) -> None:
        estimator = TensorLogisticRegression(elasticNetParam=1)
        grid = (
            ParamGridBuilder()
            .addGrid(estimator.regParam, [10, 0.001])
            .addGrid(estimator.order, [2])
        )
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

    def test_our_cross_validation_agrees_with_pysparks(self, data: DataFrame) -> None:
        data = data.selectExpr("*", "int(abs(a) * 1000) % 3 fold")
        penalties = [0.001, 0.3, 0.03]
        log_loss: Any = "logLoss"  # PySpark's annotations leave it out.
        plain = TensorLogisticRegression(elasticNetParam=0.5, tol=1e-9)
        theirs = CrossValidator(
            estimator=plain,
            estimatorParamMaps=ParamGridBuilder().addGrid(plain.regParam, penalties).build(),
            evaluator=MulticlassClassificationEvaluator(metricName=log_loss),
            numFolds=3,
            foldCol="fold",
        ).fit(data)
        ours = TensorLogisticRegressionCV(
            regParams=penalties, elasticNetParams=[0.5], numFolds=3, foldCol="fold"
        ).fit(data)
        tuning = fit_report(ours)["tuning"]
        np.testing.assert_allclose(tuning["meanMetrics"], theirs.avgMetrics, 0, 1e-6)
        assert (ours.getRegParam(), ours.getElasticNetParam()) == (penalties[tuning["best"]], 0.5)
        assert "Validation curve" in notebook.fragment(ours)

    def test_a_tuning_pipeline_saves_and_loads(self, columns: DataFrame, tmp_path: Path) -> None:
        estimator = TensorLogisticRegressionCV(regParams=[1, 0.01], seed=2**40).setNumFolds(2)
        Pipeline(stages=[assembler(), estimator]).save(str(tmp_path / "pipeline"))
        pipeline = Pipeline.load(str(tmp_path / "pipeline"))
        stage = pipeline.getStages()[1]
        assert isinstance(stage, TensorLogisticRegressionCV)
        assert (stage.getRegParams(), stage.getSeed(), stage.getNumFolds()) == ([1, 0.01], 2**40, 2)
        pipeline.fit(columns).save(str(tmp_path / "fitted"))
        model = PipelineModel.load(str(tmp_path / "fitted")).stages[1]
        assert isinstance(model, LogisticRegressionModel) and model.getRegParam() == 0.01

    def test_one_against_the_rest(self, data: DataFrame) -> None:
        three = data.selectExpr("features", "if(b > 1, 2, label) label")
        model = OneVsRest(classifier=TensorLogisticRegression(regParam=0.01)).fit(three)
        reports = [fit_report(m) for m in model.models if isinstance(m, LogisticRegressionModel)]
        assert [report["status"] for report in reports] == ["converged"] * 3

    def test_mistakes_are_named(self, data: DataFrame) -> None:
        with pytest.raises(TypeError, match="reg_param"):
            TensorLogisticRegression(reg_param=1)  # type: ignore[call-arg]
        with pytest.raises(pyspark.errors.IllegalArgumentException, match="simplex"):
            TensorLogisticRegression(method="simplex").fit(data)
        with pytest.raises(pyspark.errors.IllegalArgumentException, match="no fit report"):
            fit_report(LogisticRegression(maxIter=1).fit(data))

    @pytest.mark.usefixtures("spark")
    def test_the_estimator_saves_and_loads(self, tmp_path: Path) -> None:
        saved = TensorLogisticRegression(
            firth=True,
            thresholds=[0.25, 0.75],
            lowerBoundsOnCoefficients=Matrices.dense(2, 2, [1, 2, 3, 4]),
            upperBoundsOnCoefficients=Matrices.sparse(2, 2, [0, 1, 1], [1], [5]),
            lowerBoundsOnIntercepts=Vectors.dense([-1, -2]),
            upperBoundsOnIntercepts=Vectors.sparse(2, [1], [3]),
        )
        saved.save(str(tmp_path / "estimator"))
        loaded = TensorLogisticRegression.load(str(tmp_path / "estimator"))
        assert isinstance(loaded, TensorLogisticRegression)
        assert loaded.extractParamMap() == saved.extractParamMap()

    def test_a_validation_split_tunes_our_params(self, data: DataFrame, tmp_path: Path) -> None:
        estimator = TensorLogisticRegression(elasticNetParam=1)
        tuned = TrainValidationSplit(
            estimator=estimator,
            estimatorParamMaps=ParamGridBuilder().addGrid(estimator.regParam, [10, 0.001]).build(),
            evaluator=BinaryClassificationEvaluator(),
        ).fit(data)
        assert isinstance(tuned.bestModel, LogisticRegressionModel)
        assert fit_report(tuned.bestModel)["coefficients"]["a"] > 1
        tuned.save(str(tmp_path / "tuned"))
        loaded = TrainValidationSplitModel.load(str(tmp_path / "tuned"))
        assert isinstance(loaded.getEstimator(), TensorLogisticRegression)

    @pytest.mark.parametrize("l1", [0, 1])
    def test_a_bounded_model_scores_saves_and_loads(
        self, l1: int, data: DataFrame, tmp_path: Path
    ) -> None:
        model = TensorLogisticRegression(
            regParam=0.01,
            elasticNetParam=l1,
            lowerBoundsOnCoefficients=Matrices.dense(1, 2, [-math.inf, 0]),
            upperBoundsOnIntercepts=Vectors.dense([math.inf]),
        ).fit(data)
        assert model.coefficients[0] > 1 and model.coefficients[1] == 0
        model.save(str(tmp_path / "model"))
        loaded = LogisticRegressionModel.load(str(tmp_path / "model"))
        assert loaded.transform(data).collect() == model.transform(data).collect()
        with pytest.raises(pyspark.errors.IllegalArgumentException, match="no fit report"):
            fit_report(loaded)

    def test_none_clears_a_param(self, data: DataFrame) -> None:
        data = data.selectExpr("*", "2.0d weight")
        estimator = TensorLogisticRegression(weightCol="weight", order=2)
        assert fit_report(estimator.fit(data))["weightSum"] == 1200
        unweighted: Any = {estimator.weightCol: None}
        assert fit_report(estimator.fit(data, unweighted))["weightSum"] == 600
        assert fit_report(estimator.fit(data))["weightSum"] == 1200
        report = fit_report(estimator.setParams(weightCol=None, order=None).fit(data))
        assert (report["weightSum"], report["order"]) == (600, 3)
        assert not estimator.setThresholds([1, 3]).setThreshold(0.5).isSet("thresholds")

    @pytest.mark.usefixtures("spark")
    def test_keywords_are_pysparks(self) -> None:
        ours = inspect.signature(TensorLogisticRegression).parameters
        assert inspect.signature(LogisticRegression).parameters.keys() <= ours.keys()
        estimator: Any = TensorLogisticRegression()
        assert estimator.setOrder(value=2).setRegParam(value=1).getOrder() == 2

    def test_the_report_shows_itself_and_pickles(self, columns: DataFrame) -> None:
        named = VectorAssembler(inputCols=["<b>é"], outputCol="features")
        model = TensorLogisticRegression().fit(named.transform(columns.toDF("<b>é", "b", "label")))
        report = FitReport(model)
        assert report == fit_report(model) and type(fit_report(model)) is dict
        assert "<svg" in report._repr_html_() and "&lt;b&gt;" in report._repr_html_()
        assert "<b>é" in notebook.text(model)
        assert pickle.loads(pickle.dumps(report)) == report

    def test_only_a_long_fit_prints_progress(
        self, data: DataFrame, capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
    ) -> None:
        estimator = TensorLogisticRegression()
        monkeypatch.setattr(_progress, "_POLL_SECONDS", 0.001)
        monkeypatch.setattr(_progress, "_QUIET_SECONDS", 3600)
        estimator.fit(data)
        assert estimator.uid not in capsys.readouterr().err
        monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
        estimator.fit(data)
        assert f"{estimator.uid}: " in capsys.readouterr().err
        estimator.setProgressListener(None).fit(data)
        assert estimator.uid not in capsys.readouterr().err
