"""The model of a fit with an offset."""

from __future__ import annotations

from typing import Any

from pyspark.ml.classification import LogisticRegressionModel
from pyspark.ml.param import TypeConverters as Types
from pyspark.sql import SparkSession
from pyspark.sql.utils import is_remote

from tensorlogit import _classic, _connect
from tensorlogit._params import Declared, getter, setter

OFFSET_DOC = "the column that is added to a binomial model's log-odds, with the coefficient 1"


class OffsetLogisticRegressionModel(LogisticRegressionModel):
    """A binomial model whose ``transform`` adds each row's offset, from ``offsetCol``.

    The methods that take only a vector refuse. So does MLlib's own class, to load a saved one.
    """

    # PySpark finds a saved stage's JVM class by this name, and its Python class by the JVM's.
    __module__ = "tensorlogit"

    offsetCol = Declared("offsetCol", OFFSET_DOC, Types.toString)
    getOffsetCol, setOffsetCol = getter(offsetCol), setter(offsetCol)

    @classmethod
    def read(cls) -> Any:
        if is_remote():
            _connect.attach(SparkSession.active())
        else:
            _classic.attach()
        return super().read()
