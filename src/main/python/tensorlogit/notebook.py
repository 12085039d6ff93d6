"""A fitted model's report for people to read, with users' text escaped."""

from pyspark.ml.classification import LogisticRegressionModel

from tensorlogit._report import render as _render


def text(model: LogisticRegressionModel) -> str:
    """The report as the command line prints it."""
    return _render(model, "text")


def table(model: LogisticRegressionModel) -> str:
    """The coefficients as a Zeppelin ``%table``, to be printed."""
    return _render(model, "table")


def html(model: LogisticRegressionModel) -> str:
    """The verdict, plots and coefficients as Zeppelin ``%html``, to be printed."""
    return _render(model, "html")


def fragment(model: LogisticRegressionModel) -> str:
    """The same markup without Zeppelin's directives, for ``IPython.display.HTML``."""
    return _render(model, "fragment")
