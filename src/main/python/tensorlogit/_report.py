"""A fit's report as plain Python values."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Dict

from pyspark.ml.classification import LogisticRegressionModel
from pyspark.sql.utils import is_remote

from tensorlogit import _classic, _connect

if TYPE_CHECKING:
    import pandas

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


class FitReport(Dict[str, Any]):
    """``fit_report``'s keys, in a ``dict`` that Jupyter shows as verdict, plots and table."""

    def __init__(self, model: LogisticRegressionModel) -> None:
        super().__init__(json.loads(render(model, "json")))
        for key in _UNBOUNDED:
            self[key] = _with_floats(self[key])
        self._model = model

    def _repr_html_(self) -> str:
        return render(self._model, "fragment")

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles and copies as a plain ``dict``: the model cannot leave its session."""
        return dict, (dict(self),)


def fit_report(model: LogisticRegressionModel) -> dict[str, Any]:
    """The verdict, certificate, diagnosis and statistics, under the keys of ``train --json``.

    Like MLlib's summary, the report is not saved with the model: a loaded model has none.
    """
    # Exactly a dict, since writers such as yaml.safe_dump refuse a subclass.
    return dict(FitReport(model))


def covariance(model: LogisticRegressionModel) -> list[list[float | None]] | None:
    """The estimates' covariance, class by class with the intercept first; None without inference.

    ``fit_report`` holds it only for up to 200 coefficients.
    """
    matrix: list[list[float | None]] | None = _with_floats(json.loads(render(model, "covariance")))
    return matrix


def coefficient_table(model: LogisticRegressionModel) -> pandas.DataFrame:
    """The coefficients by term, or in a multinomial model by class and term.

    The columns are ``estimate`` and ``oddsRatio``. Inference adds ``standardError``, ``z``,
    ``pValue`` and the 95% interval's ``lower`` and ``upper``, with NaN where there is none.
    """
    try:
        import pandas
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "coefficient_table needs pandas: pip install pandas.", name="pandas"
        ) from error
    columns = json.loads(render(model, "coefficients"))
    index = [name for name in ("class", "term") if name in columns]
    return pandas.DataFrame(columns).set_index(index).astype(float)


def render(model: LogisticRegressionModel, form: str) -> str:
    """The report in one of the forms of the JVM's PythonForms."""
    if is_remote():
        return _connect.report_form(checked_model(model), form)
    report = _classic.java_class("tensorlogit.FitReport").of(checked_model(model)._java_obj)
    return str(_classic.java_class("tensorlogit.report.PythonForms")().render(report, form))


def checked_model(model: object) -> LogisticRegressionModel:
    if not isinstance(model, LogisticRegressionModel):
        raise TypeError(
            f"Expected a LogisticRegressionModel, not a {type(model).__name__}; a pipeline's is"
            " among its stages, and a cross-validator's is its bestModel."
        )
    return model


def _with_floats(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_floats(item) for item in value]
    return float(value) if isinstance(value, str) else value
