"""Bounds with which MLlib can score, save and load a model."""

from __future__ import annotations

import sys

import numpy as np
from pyspark.ml.classification import LogisticRegressionModel
from pyspark.ml.linalg import DenseMatrix, DenseVector, Matrix
from pyspark.ml.param import Params

_LARGEST = sys.float_info.max


def make_storable(model: LogisticRegressionModel) -> None:
    """Does what the JVM's StorableBounds did, since PySpark sends its own params back there."""
    for side in ("lower", "upper"):
        for name in (f"{side}BoundsOnCoefficients", f"{side}BoundsOnIntercepts"):
            if not model.isSet(name):
                continue
            bounds = model.getOrDefault(name)
            if model.getElasticNetParam() != 0:
                # The model's own clear does nothing under Spark Connect.
                Params.clear(model, model.getParam(name))
            elif np.isinf(bounds.toArray()).any():
                finite = np.clip(bounds.toArray(), -_LARGEST, _LARGEST).ravel(order="F")
                model.set(
                    model.getParam(name),
                    DenseMatrix(bounds.numRows, bounds.numCols, finite)
                    if isinstance(bounds, Matrix)
                    else DenseVector(finite),
                )
