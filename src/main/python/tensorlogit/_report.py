"""A fit's report as plain Python values."""

from __future__ import annotations

import json
from typing import Any

from pyspark.ml.classification import LogisticRegressionModel

from tensorlogit._jvm import java_class, java_report

# Where JSON, which has no infinity, may hold the string "Infinity" for a number.
_UNBOUNDED = (
    "objective",
    "gapBound",
    "intercept",
    "coefficients",
    "standardErrors",
    "zValues",
    "confidenceIntervals",
    "oddsRatios",
    "covariance",
)


def fit_report(model: LogisticRegressionModel) -> dict[str, Any]:
    """The verdict, certificate, diagnosis and statistics, under the keys of ``train --json``.

    Like MLlib's summary, the report is not saved with the model: a loaded model has none.
    """
    report: dict[str, Any] = json.loads(java_class("report.JsonReport").of(java_report(model)))
    for key in _UNBOUNDED:
        report[key] = _with_floats(report[key])
    return report


def covariance(model: LogisticRegressionModel) -> list[list[float | None]] | None:
    """The estimates' covariance, class by class with the intercept first; None without inference.

    ``fit_report`` holds it only for up to 200 coefficients.
    """
    text = java_class("report.JsonReport").covariance(java_report(model))
    matrix: list[list[float | None]] | None = _with_floats(json.loads(text))
    return matrix


def _with_floats(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_floats(item) for item in value]
    return float(value) if isinstance(value, str) else value
