"""Users' programs, which test_pip.py runs in fresh environments. Each prints one line of JSON.

They import tensorlogit late, because when it is imported is part of what they try.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

from pyspark.ml.feature import VectorAssembler
from pyspark.sql import DataFrame, SparkSession


def rows(spark: SparkSession, csv: str) -> DataFrame:
    table = spark.read.csv(csv, header=True, schema="a double, b double, label double")
    return VectorAssembler(inputCols=["a", "b"], outputCol="features").transform(table)


def fitted(spark: SparkSession, csv: str) -> dict[str, Any]:
    import tensorlogit

    data = rows(spark, csv)
    model = tensorlogit.TensorLogisticRegression(inference=True).fit(data)
    return {
        "package": tensorlogit.__file__,
        "version": tensorlogit.__version__,
        "spark": spark.version,
        "coefficients": list(model.coefficients.toArray()),
        "report": tensorlogit.fit_report(model),
        "ones": model.transform(data).where("prediction = 1").count(),
    }


def jars(spark: Any) -> list[str]:
    return sorted(spark._jsc.sc().listJars().mkString("\n").split("\n"))


def refusal() -> str | None:
    from tensorlogit import TensorLogisticRegression

    try:
        TensorLogisticRegression()
    except RuntimeError as error:
        return str(error)
    return None


def import_first(csv: str) -> dict[str, Any]:
    early = refusal()
    return {**fitted(SparkSession.builder.master("local[2]").getOrCreate(), csv), "early": early}


def session_first(csv: str, users_jar: str, sql_jar: str) -> dict[str, Any]:
    """With an executor in another JVM that has already worked, and then in a second context."""
    builder = SparkSession.builder.master("local-cluster[1,1,1024]").config("spark.jars", users_jar)
    spark: Any = builder.getOrCreate()
    spark.sql(f"ADD JAR '{sql_jar}'")
    rows(spark, csv).count()
    seen = {**fitted(spark, csv), "jars": jars(spark)}
    loader = spark._jvm.Thread.currentThread().getContextClassLoader()
    seen["usersJarIsVisible"] = loader.getResource("users.txt") is not None
    spark.stop()
    return {**seen, "again": fitted(builder.getOrCreate(), csv)["coefficients"]}


def connect(csv: str, remote: str) -> dict[str, Any]:
    return fitted(SparkSession.builder.remote(remote).getOrCreate(), csv)


def supplied(way: str, jar: str) -> dict[str, Any]:
    """The user gives Spark a tensorlogit jar. First the JVM pretends to be Java 11."""
    builder = SparkSession.builder.master("local[1]")
    spark: Any = (builder.config(way, jar) if way == "spark.jars" else builder).getOrCreate()
    if way == "ADD JAR":
        spark.sql(f"ADD JAR '{jar}'")
    release = spark._jvm.System.setProperty("java.specification.version", "11")
    old_java = refusal()
    spark._jvm.System.setProperty("java.specification.version", release)
    seen = {"oldJava": old_java, "refusal": refusal(), "jars": jars(spark)}
    if seen["refusal"] is None:
        loaded = spark._jvm.tensorlogit.Version._java_lang_class
        seen["source"] = loaded.getProtectionDomain().getCodeSource().getLocation().getPath()
    return seen


def supplied_to_connect(remote: str, jar: str) -> dict[str, Any]:
    SparkSession.builder.remote(remote).getOrCreate().addArtifacts(jar)
    return {"refusal": refusal()}


if __name__ == "__main__":
    job: Callable[..., dict[str, Any]] = globals()[sys.argv[1]]
    print(json.dumps(job(*sys.argv[2:])))
