"""What each of our estimators does to reach its JVM class, in either kind of session."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any, Callable, ClassVar, ContextManager

from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.param import Param, Params
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from tensorlogit import _bounds, _classic, _connect, _progress
from tensorlogit._params import Declared
from tensorlogit._report import checked_model

if TYPE_CHECKING:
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
        _bounds.make_storable(model)
        return model

    def _fit_java(self, dataset: DataFrame) -> Any:
        queue = _classic.java_class("tensorlogit.ProgressQueue")()
        # A copy, so that fits on several threads each have their own listener.
        java = self._to_java().copy(self._empty_java_param_map()).setProgressListener(queue)
        listener = self._listener

        def tell() -> None:
            if listener is not None:
                for point in _progress.take(queue):
                    listener(point)

        try:
            with self._printing(queue) if listener is None else _progress.repeating(tell):
                model = java.fit(dataset._jdf)
        except Exception as error:
            if "java.lang.UnsupportedClassVersionError" not in str(error):
                raise
            raise RuntimeError(
                f"tensorlogit needs Java {_classic.OLDEST_JAVA} or later, but an executor's is"
                " older. Set spark.executorEnv.JAVA_HOME."
            ) from error
        tell()
        return model

    def _printing(self, queue: Any) -> ContextManager[None]:
        if not self._prints_progress:
            return contextlib.nullcontext()
        return _progress.repeating(_progress.Printer(self.uid, queue))
