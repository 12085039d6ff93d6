"""The estimator that chooses its own penalty."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Callable, Iterator, Sequence

from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.param import TypeConverters as Types
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from tensorlogit import _progress
from tensorlogit._estimator import Options, TensorLogisticRegression
from tensorlogit._params import Declared, getter, keywords, setter
from tensorlogit._report import render

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap
    from typing_extensions import Self, Unpack


class TuningOptions(Options, total=False):
    """The keyword params: the plain estimator's, then those of cross-validation."""

    regParams: Sequence[float] | None
    elasticNetParams: Sequence[float] | None
    numFolds: int | None
    seed: int | None
    foldCol: str | None
    metric: str | None
    rule: str | None


class TensorLogisticRegressionCV(TensorLogisticRegression):
    """A ``TensorLogisticRegression`` that chooses its penalty by cross-validation.

    The model is fitted to all rows, and has the chosen ``regParam`` and ``elasticNetParam`` among
    its params. ``fit_report(model)["tuning"]`` has the figures of every candidate.
    """

    __module__ = "tensorlogit"
    _java_class = "tensorlogit.TensorLogisticRegressionCV"
    _tuning_listener: Callable[[_progress.TuningProgress], object] | None = None

    regParams = Declared(
        "regParams", "the values of regParam to try; if unset, a path", Types.toListFloat
    )
    getRegParams, setRegParams = getter(regParams), setter(regParams)

    elasticNetParams = Declared(
        "elasticNetParams", "the values of elasticNetParam to try", Types.toListFloat
    )
    setElasticNetParams = setter(elasticNetParams)

    numFolds = Declared("numFolds", "the number of folds", Types.toInt, 5)
    getNumFolds, setNumFolds = getter(numFolds), setter(numFolds)

    seed = Declared("seed", "the seed for dealing rows into folds", Types.toInt, 0)
    getSeed, setSeed = getter(seed), setter(seed)

    foldCol = Declared("foldCol", "the column of each row's fold, from 0", Types.toString, "")
    getFoldCol, setFoldCol = getter(foldCol), setter(foldCol)

    metric = Declared("metric", "logLoss, areaUnderROC or accuracy", Types.toString, "logLoss")
    getMetric, setMetric = getter(metric), setter(metric)

    rule = Declared("rule", "best or oneStandardError", Types.toString, "best")
    getRule, setRule = getter(rule), setter(rule)

    @keywords(TuningOptions)
    def __init__(self, **options: Unpack[TuningOptions]) -> None:
        super().__init__()
        self.setParams(**options)

    @keywords(TuningOptions)
    def setParams(self, **options: Unpack[TuningOptions]) -> Self:
        """Sets the params that are named, and clears those given as None."""
        return self._set_keywords(options)

    def getElasticNetParams(self) -> list[float]:
        """Gets elasticNetParams, which is the one value of elasticNetParam unless it is set."""
        if self.isSet(self.elasticNetParams):
            return self.getOrDefault(self.elasticNetParams)
        return [self.getElasticNetParam()]

    def setTuningListener(self, listener: Callable[[_progress.TuningProgress], object]) -> Self:
        """Hears of each candidate, in place of the lines that a long fit prints.

        The listener may be called on another thread. It is no param, and is not saved.
        """
        if is_remote():
            raise NotImplementedError(
                "A tuning listener needs a classic session: Spark Connect returns nothing until the"
                ' fit ends. Afterwards, fit_report(model)["tuning"] has every candidate.'
            )
        self._prints_progress = False
        self._tuning_listener = listener
        return self

    def fitMultiple(
        self, dataset: DataFrame, paramMaps: Sequence[ParamMap]
    ) -> Iterator[tuple[int, LogisticRegressionModel]]:
        """One cross-validation after another."""
        return LogisticRegression.fitMultiple(self, dataset, paramMaps)

    def _reporting_to(self, queue: Any) -> Any:
        return super()._reporting_to(queue).setTuningListener(queue.tuning())

    def _tell(self, queue: Any) -> None:
        if self._tuning_listener is not None:
            for step in _progress.take_tuning(queue):
                self._tuning_listener(step)
        super()._tell(queue)

    def _finish(self, model: LogisticRegressionModel) -> LogisticRegressionModel:
        # PySpark has given the model this estimator's own penalty.
        model._set(**json.loads(render(model, "penalty")))
        return super()._finish(model)
