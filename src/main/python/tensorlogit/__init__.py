"""Exact logistic regression for PySpark.

model = TensorLogisticRegression(regParam=1e-4).fit(data)
fit_report(model)["status"]
"""

from importlib.util import find_spec as _find_spec

if _find_spec("pyspark") is None:
    raise ModuleNotFoundError(
        "tensorlogit needs PySpark. On a cluster, start Python with its spark-submit or pyspark;"
        " elsewhere, pip install pyspark (or pyspark-client, for a Spark Connect server).",
        name="pyspark",
    )

from tensorlogit import _classic, _jars, notebook
from tensorlogit._estimator import TensorLogisticRegression
from tensorlogit._offset import OffsetLogisticRegressionModel
from tensorlogit._progress import Progress, TuningProgress
from tensorlogit._report import FitReport, coefficient_table, covariance, fit_report
from tensorlogit._tuning import TensorLogisticRegressionCV

__version__: str = _jars.VERSION or "unknown"
__all__ = [
    "FitReport",
    "OffsetLogisticRegressionModel",
    "Progress",
    "TensorLogisticRegression",
    "TensorLogisticRegressionCV",
    "TuningProgress",
    "coefficient_table",
    "covariance",
    "fit_report",
    "notebook",
]

_classic.attach_when_loading()
