"""A Spark Connect session: sending it the jar, and fetching reports and saved estimators."""

from __future__ import annotations

import json
import threading
import weakref
from typing import Any

import pyspark
from pyspark.errors import AnalysisException, PySparkException
from pyspark.ml.classification import LogisticRegressionModel
from pyspark.ml.linalg import DenseMatrix, DenseVector, SparseMatrix, SparseVector
from pyspark.ml.util import DefaultParamsReader, MLReader
from pyspark.sql import SparkSession

from tensorlogit import _jars

_SCALA = "2.13"
# Half of what one of Spark Connect's messages may hold.
_PIECE = 64 << 20
_KEPT = "_tensorlogit_report"

_lock = threading.Lock()
_ready: weakref.WeakSet[SparkSession] = weakref.WeakSet()


def attach(session: SparkSession) -> None:
    """Sees that the session's server has the jar."""
    with _lock:
        if session not in _ready:
            _prepare(session)
            _ready.add(session)


def _prepare(session: SparkSession) -> None:
    client, server = pyspark.__version__, session.version
    if client.startswith("3.") or server.startswith("3."):
        raise RuntimeError(
            "Spark Connect carries MLlib's estimators only from Spark 4, but the client is"
            f" {client} and the server {server}. Use a classic session, or Spark 4."
        )
    # Asked in SQL, because a server fixes its list of loadable classes at its first ML command.
    version = "tensorlogit.Version"
    if _ask(session, "org.apache.spark.util.Utils", "classIsLoadable", version) == "true":
        release, scala = _ask(session, version, "current"), _ask(session, version, "scala")
        _jars.check("on the Spark Connect server", release, scala, _SCALA)
    else:
        session.addArtifacts(_jars.own_jar(server, _SCALA).as_uri())


def _ask(session: SparkSession, *call: str) -> str | None:
    """A static method's answer, or None if the server lacks the method or forbids such calls."""
    # Over literal rows it is the driver that answers, and no job runs.
    query = "SELECT reflect('" + "', '".join(call) + "') FROM VALUES (1)"
    try:
        return str(session.sql(query).collect()[0][0])
    except AnalysisException:
        return None


def keep_report(model: LogisticRegressionModel) -> None:
    """Fetches a new model's report, which the server drops when the model has been idle."""
    setattr(model, _KEPT, json.loads(_fetch(model, "bundle")))


def report_form(model: LogisticRegressionModel, form: str) -> str:
    kept: dict[str, str] | None = getattr(model, _KEPT, None)
    if kept is None:
        raise pyspark.errors.IllegalArgumentException(
            "This model has no fit report: it was loaded from storage, or"
            " TensorLogisticRegression did not fit it."
        )
    if form not in kept:
        try:
            kept[form] = _fetch(model, form)
        except PySparkException as error:
            if "CONNECT_ML." not in str(error):
                raise
            raise RuntimeError(
                "The Spark Connect server has dropped this model's report, and this part was too"
                " large to fetch unasked. Fit again, and ask for it straight away."
            ) from error
    return kept[form]


def _fetch(model: LogisticRegressionModel, form: str) -> str:
    text = ""
    while True:
        piece: str = model.summary._call_java("toString", form, len(text), _PIECE)
        text += piece
        if len(piece) < _PIECE:
            return text


class EstimatorReader(MLReader[Any]):
    """Reads a saved estimator's params in the client.

    A server that ran any ML command before our jar came would not load the class itself.
    """

    def __init__(self, kind: Any) -> None:
        super().__init__()
        self._kind = kind

    def load(self, path: str) -> Any:
        saved = DefaultParamsReader.loadMetadata(path, self.sparkSession)
        estimator = self._kind()
        readable = (estimator._java_class, "org.apache.spark.ml.classification.LogisticRegression")
        if saved["class"] not in readable:
            raise ValueError(f"{path} holds a {saved['class']}, not a {self._kind.__name__}.")
        estimator._resetUid(saved["uid"])
        return estimator.setParams(**{name: _param(v) for name, v in saved["paramMap"].items()})


def _param(saved: Any) -> Any:
    """A param's value from Spark's JSON, in which a vector or a matrix is an object."""
    if not isinstance(saved, dict):
        return saved
    dense, values = saved["type"] == 1, saved["values"]
    if "numRows" not in saved:
        return (
            DenseVector(values) if dense else SparseVector(saved["size"], saved["indices"], values)
        )
    rows, columns, transposed = saved["numRows"], saved["numCols"], saved["isTransposed"]
    if dense:
        return DenseMatrix(rows, columns, values, transposed)
    return SparseMatrix(rows, columns, saved["colPtrs"], saved["rowIndices"], values, transposed)
