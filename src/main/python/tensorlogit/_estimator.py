"""The estimator and its params.

A new param needs a key in the options and a declaration with the JVM's default. A new estimator is
a subclass like this one, exported by the package and listed in the jar's META-INF/services.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Sequence, TypedDict

from pyspark.ml.linalg import Matrix, Vector
from pyspark.ml.param import TypeConverters as Types

from tensorlogit._bridge import BridgedEstimator
from tensorlogit._offset import OFFSET_DOC
from tensorlogit._params import Declared, getter, keywords, setter

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Options(TypedDict, total=False):
    """The keyword params: MLlib's, then ours. None clears a param."""

    featuresCol: str | None
    labelCol: str | None
    weightCol: str | None
    predictionCol: str | None
    probabilityCol: str | None
    rawPredictionCol: str | None
    family: str | None
    regParam: float | None
    elasticNetParam: float | None
    fitIntercept: bool | None
    standardization: bool | None
    maxIter: int | None
    tol: float | None
    threshold: float | None
    thresholds: list[float] | None
    lowerBoundsOnCoefficients: Matrix | None
    upperBoundsOnCoefficients: Matrix | None
    lowerBoundsOnIntercepts: Vector | None
    upperBoundsOnIntercepts: Vector | None
    aggregationDepth: int | None
    maxBlockSizeInMB: float | None

    method: str | None
    order: int | None
    inference: bool | None
    firth: bool | None
    kernel: str | None
    driverFitMB: int | None
    lipschitz: float | None
    adaptiveLipschitz: bool | None
    norm: str | None
    q: float | None
    earlyRestart: bool | None
    offsetCol: str | None
    trialsCol: str | None
    fractional: bool | None
    penaltyFactors: Sequence[float] | None
    covarianceType: str | None
    clusterCol: str | None
    referenceClass: str | float | None


def _class_name(value: Any) -> Any:
    """A label as the JVM's param takes it: a name, or a whole number as text."""
    return value if isinstance(value, str) else str(Types.toInt(value))


class TensorLogisticRegression(BridgedEstimator):
    """MLlib's ``LogisticRegression``, solved exactly by high-order methods.

    It takes the same params and returns the same model class. ``fit_report(model)`` gives the
    verdict. Defaults and validation are those of the JVM's estimator.
    """

    # PySpark finds a saved stage's JVM class by this name, and its Python class by the JVM's.
    __module__ = "tensorlogit"
    _java_class = "tensorlogit.TensorLogisticRegression"

    method = Declared("method", "the optimisation method", Types.toString, "tensor")
    getMethod, setMethod = getter(method), setter(method)

    order = Declared("order", "the highest derivative used", Types.toInt, 3)
    getOrder, setOrder = getter(order), setter(order)

    inference = Declared(
        "inference", "whether to compute standard errors and tests", Types.toBoolean, False
    )
    getInference, setInference = getter(inference), setter(inference)

    firth = Declared("firth", "whether to apply Firth's bias correction", Types.toBoolean, False)
    getFirth, setFirth = getter(firth), setter(firth)

    kernel = Declared("kernel", "the dense Hessian kernel", Types.toString, "auto")
    getKernel, setKernel = getter(kernel), setter(kernel)

    driverFitMB = Declared(
        "driverFitMB", "the MiB of packed data that may be fitted on the driver", Types.toInt, 256
    )
    getDriverFitMB, setDriverFitMB = getter(driverFitMB), setter(driverFitMB)

    lipschitz = Declared(
        "lipschitz", "the Lipschitz constant M for the paper's methods", Types.toFloat
    )
    getLipschitz, setLipschitz = getter(lipschitz), setter(lipschitz)

    adaptiveLipschitz = Declared(
        "adaptiveLipschitz",
        "whether the paper's methods estimate M as they go",
        Types.toBoolean,
        False,
    )
    getAdaptiveLipschitz, setAdaptiveLipschitz = (
        getter(adaptiveLipschitz),
        setter(adaptiveLipschitz),
    )

    norm = Declared("norm", "the norm of the paper's methods", Types.toString, "data")
    getNorm, setNorm = getter(norm), setter(norm)

    q = Declared("q", "the degree of uniform convexity, for restarts", Types.toFloat, 2.0)
    getQ, setQ = getter(q), setter(q)

    earlyRestart = Declared(
        "earlyRestart", "whether to restart as soon as the theory allows", Types.toBoolean, False
    )
    getEarlyRestart, setEarlyRestart = getter(earlyRestart), setter(earlyRestart)

    offsetCol = Declared("offsetCol", OFFSET_DOC, Types.toString, "")
    getOffsetCol, setOffsetCol = getter(offsetCol), setter(offsetCol)

    trialsCol = Declared(
        "trialsCol", "the column of trials, whose successes the label counts", Types.toString, ""
    )
    getTrialsCol, setTrialsCol = getter(trialsCol), setter(trialsCol)

    fractional = Declared(
        "fractional", "whether the label is a share between 0 and 1", Types.toBoolean, False
    )
    getFractional, setFractional = getter(fractional), setter(fractional)

    penaltyFactors = Declared(
        "penaltyFactors", "what multiplies each feature's penalty", Types.toListFloat
    )
    getPenaltyFactors, setPenaltyFactors = getter(penaltyFactors), setter(penaltyFactors)

    covarianceType = Declared("covarianceType", "model or robust", Types.toString, "model")
    getCovarianceType, setCovarianceType = getter(covarianceType), setter(covarianceType)

    clusterCol = Declared("clusterCol", "the column of each row's cluster", Types.toString, "")
    getClusterCol, setClusterCol = getter(clusterCol), setter(clusterCol)

    referenceClass = Declared(
        "referenceClass", "the class that the others are reported against", _class_name, ""
    )
    getReferenceClass, setReferenceClass = getter(referenceClass), setter(referenceClass)

    @keywords(Options)
    def __init__(self, **options: Unpack[Options]) -> None:
        super().__init__()
        self.setParams(**options)

    @keywords(Options)
    def setParams(self, **options: Unpack[Options]) -> Self:
        """Sets the params that are named, and clears those given as None."""
        return self._set_keywords(options)
