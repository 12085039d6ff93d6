"""The estimator: MLlib's Python class around our JVM object."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict

from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.linalg import Matrix, Vector
from pyspark.ml.param import Param, Params, TypeConverters

from tensorlogit._jvm import java_class, java_model

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Options(TypedDict, total=False):
    """The keyword params: MLlib's, then ours."""

    featuresCol: str
    labelCol: str
    weightCol: str | None
    predictionCol: str
    probabilityCol: str
    rawPredictionCol: str
    family: str
    regParam: float
    elasticNetParam: float
    fitIntercept: bool
    standardization: bool
    maxIter: int
    tol: float
    threshold: float
    thresholds: list[float] | None
    lowerBoundsOnCoefficients: Matrix | None
    upperBoundsOnCoefficients: Matrix | None
    lowerBoundsOnIntercepts: Vector | None
    upperBoundsOnIntercepts: Vector | None
    aggregationDepth: int
    maxBlockSizeInMB: float

    method: str
    order: int
    inference: bool
    firth: bool
    kernel: str
    lipschitz: float
    adaptiveLipschitz: bool
    norm: str
    q: float
    earlyRestart: bool


def _param(name: str, doc: str, converter: Any) -> Param[Any]:
    return Param(Params._dummy(), name, doc, converter)


class TensorLogisticRegression(LogisticRegression):
    """MLlib's ``LogisticRegression``, solved exactly by high-order methods.

    It takes the same params and returns the same model class. ``fit_report(model)`` gives the
    verdict. Defaults and validation are those of the JVM's estimator.
    """

    # PySpark finds a saved stage's JVM class by this name, and its Python class by the JVM's.
    __module__ = "tensorlogit"

    method: Param[str] = _param("method", "the optimisation method", TypeConverters.toString)
    order: Param[int] = _param("order", "the highest derivative used", TypeConverters.toInt)
    inference: Param[bool] = _param(
        "inference", "whether to compute standard errors and tests", TypeConverters.toBoolean
    )
    firth: Param[bool] = _param(
        "firth", "whether to apply Firth's bias correction", TypeConverters.toBoolean
    )
    kernel: Param[str] = _param("kernel", "the dense Hessian kernel", TypeConverters.toString)
    lipschitz: Param[float] = _param(
        "lipschitz", "the Lipschitz constant M for the paper's methods", TypeConverters.toFloat
    )
    adaptiveLipschitz: Param[bool] = _param(
        "adaptiveLipschitz",
        "whether the paper's methods estimate M as they go",
        TypeConverters.toBoolean,
    )
    norm: Param[str] = _param("norm", "the norm of the paper's methods", TypeConverters.toString)
    q: Param[float] = _param(
        "q", "the degree of uniform convexity, for restarts", TypeConverters.toFloat
    )
    earlyRestart: Param[bool] = _param(
        "earlyRestart", "whether to restart as soon as the theory allows", TypeConverters.toBoolean
    )

    def __init__(self, **options: Unpack[Options]) -> None:
        # Past LogisticRegression's own constructor, which would make MLlib's JVM object.
        super(LogisticRegression, self).__init__()
        self._java_obj = java_class("TensorLogisticRegression")(self.uid)
        self._transfer_params_from_java()
        self.setParams(**options)

    def setParams(self, **options: Unpack[Options]) -> Self:
        unknown = sorted(options.keys() - {param.name for param in self.params})
        if unknown:
            raise TypeError(f"TensorLogisticRegression has no param {', '.join(unknown)}.")
        self._set(**{name: value for name, value in options.items() if value is not None})
        self._checkThresholdConsistency()
        return self

    def setInitialModel(self, model: LogisticRegressionModel) -> Self:
        """Starts fits from this model's coefficients. It is no param, and is not saved."""
        java: Any = self._java_obj
        java.setInitialModel(java_model(model))
        return self

    def setMethod(self, value: str) -> Self:
        return self.setParams(method=value)

    def getMethod(self) -> str:
        return self.getOrDefault(self.method)

    def setOrder(self, value: int) -> Self:
        return self.setParams(order=value)

    def getOrder(self) -> int:
        return self.getOrDefault(self.order)

    def setInference(self, value: bool) -> Self:
        return self.setParams(inference=value)

    def getInference(self) -> bool:
        return self.getOrDefault(self.inference)

    def setFirth(self, value: bool) -> Self:
        return self.setParams(firth=value)

    def getFirth(self) -> bool:
        return self.getOrDefault(self.firth)

    def setKernel(self, value: str) -> Self:
        return self.setParams(kernel=value)

    def getKernel(self) -> str:
        return self.getOrDefault(self.kernel)

    def setLipschitz(self, value: float) -> Self:
        return self.setParams(lipschitz=value)

    def getLipschitz(self) -> float:
        return self.getOrDefault(self.lipschitz)

    def setAdaptiveLipschitz(self, value: bool) -> Self:
        return self.setParams(adaptiveLipschitz=value)

    def getAdaptiveLipschitz(self) -> bool:
        return self.getOrDefault(self.adaptiveLipschitz)

    def setNorm(self, value: str) -> Self:
        return self.setParams(norm=value)

    def getNorm(self) -> str:
        return self.getOrDefault(self.norm)

    def setQ(self, value: float) -> Self:
        return self.setParams(q=value)

    def getQ(self) -> float:
        return self.getOrDefault(self.q)

    def setEarlyRestart(self, value: bool) -> Self:
        return self.setParams(earlyRestart=value)

    def getEarlyRestart(self) -> bool:
        return self.getOrDefault(self.earlyRestart)
