"""Writes down what a jar offers beside its Java API, and how it scores with the stored fixtures.

    spark-submit --master 'local[2]' --jars JAR --py-files JAR surface.py OUTPUT.json

Run it in an empty folder. surface-0.1.0.json is its output for the released jar.
"""

import csv
import inspect
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.linalg import Vectors
from pyspark.sql import DataFrame, SparkSession

import tensorlogit
from tensorlogit import TensorLogisticRegression

FIXTURES = Path(__file__).resolve().parents[2] / "test" / "resources"
SAVED_MODEL = str(FIXTURES / "models" / "format-1")
ROWS = [
    (math.sin(i), "ab"[i % 2], "yes" if i % 7 < i % 5 + i % 2 else "no", 1 + i % 3)
    for i in range(60)
]


class CommandLine:
    """The command line inside this JVM, which saves starting Spark for each command."""

    def __init__(self, spark: SparkSession) -> None:
        context: Any = spark.sparkContext
        self.gateway = context._gateway
        self.jvm = self.gateway.jvm
        loader = self.jvm.Thread.currentThread().getContextClassLoader()
        self.main = loader.loadClass("tensorlogit.cli.Main")

    def _array(self, element: Any, values: list[Any]) -> Any:
        array = self.gateway.new_array(element, len(values))
        for index, value in enumerate(values):
            array[index] = value
        return array

    def run(self, *words: str, closed_output: bool = False) -> tuple[int, str]:
        text = self.jvm.java.io.StringWriter()
        out = self.jvm.java.io.PrintWriter(text)
        if closed_output:
            out.close()
        err = self.jvm.java.io.PrintWriter(self.jvm.System.err)
        method = next(m for m in self.main.getDeclaredMethods() if m.getName() == "run")
        method.setAccessible(True)
        arguments = [self._array(self.jvm.String, list(words)), out, err]
        return method.invoke(None, self._array(self.jvm.Object, arguments)), text.toString()

    def json(self, *words: str) -> Any:
        return json.loads(self.run(*words, "--json")[1])

    def flags(self) -> Iterator[str]:
        top = self.jvm.tensorlogit.shaded.picocli.CommandLine(self.main)
        for command in [top, *top.getSubcommands().values()]:
            spec = command.getCommandSpec()
            for option in spec.options():
                for name in option.names():
                    flag = f"{spec.name()} {name}"
                    yield f"{flag} takes {option.arity().toString()}"
                    if option.isMultiValue():
                        yield f"{flag} takes several values"
                    if not option.required():
                        yield f"{flag} is optional"
                    for choice in option.typeInfo().getEnumConstantNames():
                        yield f"{flag} accepts {choice.lower()}"


def keys(path: str, value: Any) -> Iterator[str]:
    """Every path into a JSON value, and the type at its end."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from keys(f"{path}[]", item)
    yield path
    if isinstance(value, (bool, str, list, dict)):
        yield f"{path} is a {type(value).__name__}"
    elif value is not None:
        yield f"{path} is a number"


def command_facts(line: CommandLine) -> Iterator[str]:
    yield from line.flags()
    train = ["train", "rows.csv", "--label", "cured", "--quiet"]
    evaluate = ["evaluate", "rows.csv", "--model", SAVED_MODEL]
    yield from keys("train JSON", line.json(*train, "--model", "model"))
    for key in json.loads(Path("model", "tensorlogit.json").read_text()):
        yield f"manifest.{key}"
    yield from keys("multinomial JSON", line.json("train", "rows.csv", "--label", "n", "--quiet"))
    yield from keys("evaluate JSON", line.json(*evaluate))
    yield f"a converged fit exits with {line.run(*train)[0]}"
    short = line.run(*train, "--method", "lbfgs", "--max-iter", "1")
    yield f"a fit that stops short exits with {short[0]}"
    yield f"an unknown flag exits with {line.run(*train, '--no-such-flag')[0]}"
    yield f"an unknown label exits with {line.run('train', 'rows.csv', '--label', 'absent')[0]}"
    yield f"a closed output exits with {line.run('--version', closed_output=True)[0]}"


def signature(name: str, function: Any) -> Iterator[str]:
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {parameter.name} in place {place}"
    yield name


def python_facts(model: LogisticRegressionModel) -> Iterator[str]:
    for name in tensorlogit.__all__:
        yield f"Python exports {name}"
    for module in (tensorlogit, tensorlogit.notebook):
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if not name.startswith(("_", "java_")):
                yield from signature(f"Python {module.__name__}.{name}", function)
    for name, method in inspect.getmembers(TensorLogisticRegression, inspect.isfunction):
        if not name.startswith("_") and not hasattr(LogisticRegression, name):
            yield from signature(f"Python estimator.{name}", method)
    estimator = TensorLogisticRegression()
    for param in estimator.params:
        yield f"param {param.name}"
        if estimator.hasDefault(param):
            yield f"param {param.name} defaults to {estimator.getOrDefault(param)}"
    java: Any = estimator._java_obj
    for name in ("method", "kernel", "norm"):
        for choice in java.getParam(name).doc().split(": ")[-1].split(", "):
            if java.getParam(name).isValid().apply(choice):
                yield f"param {name} accepts {choice}"
    yield from keys("fit_report", tensorlogit.fit_report(model))


def probabilities(model: LogisticRegressionModel, data: DataFrame) -> list[float]:
    return [float(row.probability[1]) for row in model.transform(data).limit(8).collect()]


def main(output: str) -> None:
    with open("rows.csv", "w", newline="") as file:
        csv.writer(file).writerows([("dose", "site", "cured", "n"), *ROWS])
    spark = SparkSession.builder.config("spark.log.level", "ERROR").getOrCreate()
    data = (
        spark.createDataFrame(
            [(float(y == "yes"), Vectors.dense([x, float(site == "b")])) for x, site, y, _ in ROWS],
            ["label", "features"],
        )
        .coalesce(1)
        .cache()
    )
    line = CommandLine(spark)
    estimator = TensorLogisticRegression.load(str(FIXTURES / "estimator-0.1.0"))
    model = estimator.fit(data)
    line.run("predict", "rows.csv", "--model", SAVED_MODEL, "--output", "scored.csv")
    with open("scored.csv", newline="") as file:
        scored = list(csv.DictReader(file))[:8]
    evaluation = line.json("evaluate", "rows.csv", "--model", SAVED_MODEL)
    facts = {
        *command_facts(line),
        *python_facts(model),
        *(f"predict writes {name} in place {place}" for place, name in enumerate(scored[0])),
        *(f"predict labels row {i} {row['prediction']}" for i, row in enumerate(scored)),
        *(f"the saved estimator has {p.name} {v}" for p, v in estimator.extractParamMap().items()),
    }
    scores = {
        "predict": [float(row["probability_yes"]) for row in scored],
        "evaluate": [evaluation[key] for key in ("rows", "logLoss", "accuracy", "auc")],
        "mllib": probabilities(LogisticRegressionModel.load(SAVED_MODEL), data),
        "estimator": probabilities(model, data),
    }
    Path(output).write_text(json.dumps({"facts": sorted(facts), "scores": scores}, indent=1) + "\n")
    spark.stop()


if __name__ == "__main__":
    main(sys.argv[1])
