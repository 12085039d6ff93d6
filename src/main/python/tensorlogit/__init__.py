"""Exact logistic regression for PySpark.

model = TensorLogisticRegression(regParam=1e-4).fit(data)
fit_report(model)["status"]
"""

from tensorlogit import notebook
from tensorlogit._estimator import TensorLogisticRegression
from tensorlogit._report import covariance, fit_report

__all__ = ["TensorLogisticRegression", "covariance", "fit_report", "notebook"]
