"""A fitted model's report for people to read, with users' text escaped."""

from pyspark.ml.classification import LogisticRegressionModel

from tensorlogit._jvm import java_class, java_report


def text(model: LogisticRegressionModel) -> str:
    """The report as the command line prints it."""
    return _render("text", model)


def table(model: LogisticRegressionModel) -> str:
    """The coefficients as a Zeppelin ``%table``, to be printed."""
    return _render("table", model)


def html(model: LogisticRegressionModel) -> str:
    """The verdict, plots and coefficients as Zeppelin ``%html``, to be printed."""
    return _render("html", model)


def fragment(model: LogisticRegressionModel) -> str:
    """The same markup without Zeppelin's directives, for ``IPython.display.HTML``."""
    return _render("fragment", model)


def _render(form: str, model: LogisticRegressionModel) -> str:
    return str(getattr(java_class("report.Notebook"), form)(java_report(model)))
