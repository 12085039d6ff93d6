"""The way to the library's classes in Spark's JVM."""

from __future__ import annotations

from typing import Any

from py4j.java_gateway import JavaClass
from pyspark import SparkContext
from pyspark.ml.classification import LogisticRegressionModel


def java_class(name: str) -> Any:
    """The class of this name in the Java package ``tensorlogit``."""
    if SparkContext._jvm is None or SparkContext._active_spark_context is None:
        raise RuntimeError(
            "tensorlogit needs a running classic SparkSession; it does not support Spark Connect."
        )
    found = getattr(SparkContext._jvm, f"tensorlogit.{name}")
    if not isinstance(found, JavaClass):
        raise RuntimeError(
            "Spark's JVM lacks the tensorlogit jar: pass it with --jars (spark.jars) as well as"
            " --py-files, before the session starts."
        )
    return found


def java_model(model: LogisticRegressionModel) -> Any:
    if not isinstance(model, LogisticRegressionModel):
        raise TypeError(
            f"Expected a LogisticRegressionModel, not a {type(model).__name__}; a pipeline's is"
            " among its stages, and a cross-validator's is its bestModel."
        )
    return model._java_obj


def java_report(model: LogisticRegressionModel) -> Any:
    return java_class("FitReport").of(java_model(model))
