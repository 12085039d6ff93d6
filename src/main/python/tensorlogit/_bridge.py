"""What each of our estimators does to reach its JVM class, in either kind of session."""

from __future__ import annotations

import contextlib
import threading
from typing import TYPE_CHECKING, Any, Callable, ClassVar, ContextManager, Iterator, Sequence, Tuple

from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.param import Param, Params
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from tensorlogit import _bounds, _classic, _connect, _progress
from tensorlogit._offset import OffsetLogisticRegressionModel
from tensorlogit._params import Declared
from tensorlogit._report import checked_model

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap
    from typing_extensions import Self


class BridgedEstimator(LogisticRegression):
    """MLlib's Python class around a JVM estimator of ours. A subclass adds only params."""

    _java_class: ClassVar[str]

    def __init__(self) -> None:
        # Past LogisticRegression's own constructor, which would make MLlib's JVM object.
        super(LogisticRegression, self).__init__()
        self._prints_progress = True
        self._listener: Callable[[_progress.Progress], object] | None = None
        for param in self.params:
            if isinstance(param, Declared) and param.default is not None:
                self._setDefault(**{param.name: param.default})
        if is_remote():
            _connect.attach(SparkSession.active())
            self._java_obj = self._java_class
        else:
            self._java_obj = _classic.java_class(self._java_class)(self.uid)

    def setInitialModel(self, model: LogisticRegressionModel) -> Self:
        """Starts fits from this model's coefficients. It is no param, and is not saved."""
        if is_remote():
            raise NotImplementedError(
                "setInitialModel needs a classic session: Spark Connect sends only an estimator's"
                " params. A fit without it reaches the same optimum."
            )
        java: Any = self._java_obj
        java.setInitialModel(checked_model(model)._java_obj)
        return self

    def setProgressListener(self, listener: Callable[[_progress.Progress], object] | None) -> Self:
        """Hears each iteration, in place of the lines that a long fit prints; None silences those.

        The listener may be called on another thread. It is no param, and is not saved.
        """
        if listener is not None and is_remote():
            raise NotImplementedError(
                "A progress listener needs a classic session: Spark Connect returns nothing until"
                ' the fit ends. Afterwards, fit_report(model)["trace"] has every iteration.'
            )
        self._prints_progress = False
        self._listener = listener
        return self

    def clear(self, param: Param[Any]) -> None:
        # PySpark's own does nothing under Spark Connect.
        Params.clear(self, param)
        java: Any = self._java_obj
        if java is not None and not isinstance(java, str):
            java.clear(java.getParam(param.name))

    def write(self) -> Any:
        if is_remote():
            _connect.attach(SparkSession.active())
        return super().write()

    @classmethod
    def read(cls) -> Any:
        if is_remote():
            return _connect.EstimatorReader(cls)
        _classic.attach()
        return super().read()

    def fitMultiple(
        self, dataset: DataFrame, paramMaps: Sequence[ParamMap]
    ) -> Iterator[tuple[int, LogisticRegressionModel]]:
        """Fits all on one cache, when the first is asked for. Spark Connect fits them singly."""
        if is_remote():
            return super().fitMultiple(dataset, paramMaps)
        estimators = [self.copy(params) for params in paramMaps]

        def fit_all() -> list[LogisticRegressionModel]:
            several = _classic.java_class("tensorlogit.SeveralFits")
            fitted = self._following(
                lambda queue: several(
                    [each._reporting_to(queue) for each in estimators], dataset._jdf
                ).run()
            )
            return [
                each._finish(each._copyValues(each._create_model(model)))
                for each, model in zip(estimators, fitted)
            ]

        return _Models(fit_all)

    def _set_keywords(self, options: Any) -> Self:
        unknown = sorted(options.keys() - {param.name for param in self.params})
        if unknown:
            raise TypeError(f"{type(self).__name__} has no param {', '.join(unknown)}.")
        self._set(**options)
        self._checkThresholdConsistency()
        return self

    def _set(self, **kwargs: Any) -> Self:
        """None clears a param, from whichever setter, keyword or grid it comes."""
        super()._set(**{name: value for name, value in kwargs.items() if value is not None})
        for name, value in kwargs.items():
            if value is None:
                self.clear(self.getParam(name))
        return self

    def _fit(self, dataset: DataFrame) -> LogisticRegressionModel:
        if is_remote():
            _connect.attach(dataset.sparkSession)
            with self._printing(None):
                model = super()._fit(dataset)
            _connect.keep_report(model)
        else:
            model = super()._fit(dataset)
        return self._finish(model)

    def _create_model(self, java_model: Any) -> LogisticRegressionModel:
        if self.getOrDefault("offsetCol"):
            return OffsetLogisticRegressionModel(java_model)
        return super()._create_model(java_model)

    def _finish(self, model: LogisticRegressionModel) -> LogisticRegressionModel:
        _bounds.make_storable(model)
        return model

    def _fit_java(self, dataset: DataFrame) -> Any:
        return self._following(lambda queue: self._reporting_to(queue).fit(dataset._jdf))

    def _reporting_to(self, queue: Any) -> Any:
        """A copy of the JVM's estimator, so that fits on several threads each have a listener."""
        return self._to_java().copy(self._empty_java_param_map()).setProgressListener(queue)

    def _tell(self, queue: Any) -> None:
        if self._listener is not None:
            for point in _progress.take(queue):
                self._listener(point)

    def _following(self, fit: Callable[[Any], Any]) -> Any:
        """Runs a fit in the JVM, and passes on what that puts in the queue which it is given."""
        queue = _classic.java_class("tensorlogit.ProgressQueue")()
        telling = _progress.repeating(lambda: self._tell(queue))
        try:
            with self._printing(queue) if self._prints_progress else telling:
                fitted = fit(queue)
        except Exception as error:
            if "java.lang.UnsupportedClassVersionError" not in str(error):
                raise
            raise RuntimeError(
                f"tensorlogit needs Java {_classic.OLDEST_JAVA} or later, but an executor's is"
                " older. Set spark.executorEnv.JAVA_HOME."
            ) from error
        self._tell(queue)
        return fitted

    def _printing(self, queue: Any) -> ContextManager[None]:
        if not self._prints_progress:
            return contextlib.nullcontext()
        return _progress.repeating(_progress.Printer(self.uid, queue))


class _Models(Iterator[Tuple[int, LogisticRegressionModel]]):
    """Each model with its index, for a validator whose threads may all ask at once."""

    def __init__(self, fit_all: Callable[[], list[LogisticRegressionModel]]) -> None:
        self._lock = threading.Lock()
        self._fit_all = fit_all
        self._fitted: Iterator[tuple[int, LogisticRegressionModel]] | None = None
        self._failure: Exception | None = None

    def __next__(self) -> tuple[int, LogisticRegressionModel]:
        with self._lock:
            # Each task that is still queued would else start all the fits again.
            if self._failure is not None:
                raise self._failure
            if self._fitted is None:
                try:
                    self._fitted = enumerate(self._fit_all())
                except Exception as error:
                    self._failure = error
                    raise
            return next(self._fitted)
