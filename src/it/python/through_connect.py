"""The installed package, from pyspark-client. test_pip.py starts the server and runs this."""

import math
import os
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import pytest
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.functions import array_to_vector
from pyspark.sql import DataFrame, SparkSession

pytest.register_assert_rewrite("contract")

from contract import Contract  # noqa: E402
from tensorlogit import (  # noqa: E402
    TensorLogisticRegression,
    _connect,
    coefficient_table,
    covariance,
    fit_report,
    notebook,
)


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    assert find_spec("py4j") is None
    session = SparkSession.builder.remote(os.environ["TENSORLOGIT_CHECK_REMOTE"]).getOrCreate()
    session.conf.set("spark.sql.shuffle.partitions", "2")
    # The hard case for loading: the server has run an ML command before our jar comes.
    rows = session.range(4).selectExpr("id", "id % 2 label")
    features = VectorAssembler(inputCols=["id"], outputCol="features").transform(rows)
    LogisticRegression(maxIter=1).fit(features)
    yield session
    session.stop()


def evict(spark: Any, model: Any) -> None:
    """What the server does to a model that has been idle."""
    assert spark.client._delete_ml_cache([model._java_obj.ref_id], evict_only=True)


class TestConnect(Contract):
    def test_the_report_outlives_the_servers_copy(self, spark: Any, data: DataFrame) -> None:
        model = TensorLogisticRegression(inference=True).fit(data)
        evict(spark, model)
        assert fit_report(model.copy())["covariance"] == covariance(model)
        assert notebook.text(model).startswith("Converged")
        assert model.summary.accuracy > 0.7

    def test_a_large_covariance_comes_in_pieces_or_is_said_to_be_lost(
        self, spark: Any, monkeypatch: pytest.MonkeyPatch
    ) -> None:
        monkeypatch.setattr(_connect, "_PIECE", 2_000_000)
        rows = spark.range(0, 4000, 1, 2).selectExpr(
            "transform(sequence(1, 500), j -> hash(id, j) / 1e9) x", "double(id % 2) label"
        )
        data = rows.select(array_to_vector(rows.x).alias("features"), "label")
        kept, lost = (TensorLogisticRegression(inference=True).fit(data) for _ in range(2))
        last: Any = (covariance(kept) or [])[500][500]
        assert math.sqrt(last) == coefficient_table(kept)["standardError"].iloc[500]
        evict(spark, lost)
        with pytest.raises(RuntimeError, match="has dropped this model's report"):
            covariance(lost)

    def test_an_idle_model_keeps_its_offset(self, spark: Any, data: DataFrame) -> None:
        model = TensorLogisticRegression(offsetCol="a").fit(data)
        before = model.transform(data).head()
        evict(spark, model)
        assert model.transform(data).head() == before

    def test_what_cannot_work_says_so(self, data: DataFrame) -> None:
        estimator = TensorLogisticRegression()
        with pytest.raises(NotImplementedError, match="needs a classic session"):
            estimator.setInitialModel(estimator.fit(data))
        with pytest.raises(NotImplementedError, match="needs a classic session"):
            estimator.setProgressListener(print)

    def test_more_classes_than_mllib_would_size(self, data: DataFrame) -> None:
        many = data.selectExpr("features", "double(pmod(hash(a), 101)) label")
        assert TensorLogisticRegression(regParam=1).fit(many).numClasses == 101

    def test_the_coefficient_table_is_a_pandas_frame(self, data: DataFrame) -> None:
        model = TensorLogisticRegression(inference=True).fit(data)
        table, report = coefficient_table(model), fit_report(model)
        assert table["pValue"].to_dict() == report["pValues"]
        assert list(table.loc["a", ["lower", "upper"]]) == report["confidenceIntervals"]["a"]
        three = data.selectExpr("features", "if(b > 1, 2, label) label")
        model = TensorLogisticRegression(regParam=0.1).fit(three)
        table = coefficient_table(model)
        assert list(table.columns) == ["estimate", "oddsRatio"]
        assert table.loc[("2", "b"), "estimate"] == model.coefficientMatrix[2, 1]
        ones = coefficient_table(TensorLogisticRegression().fit(data.where("label = 1")))
        assert ones.loc["(intercept)", "estimate"] == math.inf
