"""The jar in YARN's cluster mode, with its files in HDFS, on Hadoop's own mini-clusters."""

import csv
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from harness import (
    ENVIRONMENT,
    MAVEN,
    QUICK_DRIVER,
    QUICK_JVM,
    ROOT,
    await_log,
    jvm_options,
    run,
    started,
)
from harness import SPARK_4_3 as SPARK

CHURN = ROOT / "examples" / "churn.csv"
DATA = "hdfs:///data/churn.csv"
LABEL = ["--label", "churned"]


@dataclass(frozen=True)
class Outcome:
    """What the submitter sees."""

    code: int
    diagnostics: str


@dataclass(frozen=True)
class Hadoop:
    home: Path

    def submit(self, folder: Path, *words: str, executors: int = 1) -> Outcome:
        settings = {
            **QUICK_DRIVER,
            "spark.submit.deployMode": "cluster",
            "spark.yarn.jars": f"local:{SPARK.home}/jars/*",
            "spark.yarn.report.interval": "200ms",
            "spark.driver.memory": "600m",
            "spark.executor.memory": "600m",
            "spark.executor.instances": str(executors),
            "spark.executor.extraJavaOptions": QUICK_JVM,
            "spark.scheduler.minRegisteredResourcesRatio": "1" if executors > 1 else "0",
        }
        for name, value in ENVIRONMENT.items():
            settings[f"spark.yarn.appMasterEnv.{name}"] = value
            settings[f"spark.executorEnv.{name}"] = value
        conf = f"HADOOP_CONF_DIR={self.home / 'conf'}"
        submit = [*SPARK.submit("yarn", settings), SPARK.jar, *words]
        with started(["env", conf, f"SPARK_SUBMIT_OPTS={QUICK_JVM}", *submit], folder) as process:
            code = process.wait(900)
        log = (folder / "stderr").read_text(errors="replace")
        return Outcome(code, log.partition("Application diagnostics message:")[2])

    def fetch(self, folder: Path, *paths: str) -> None:
        classpath = f"{self.home / 'conf'}{os.pathsep}{SPARK.home}/jars/*"
        shell = ["java", QUICK_JVM, "-cp", classpath, "org.apache.hadoop.fs.FsShell"]
        run([*shell, "-get", *paths, "."], folder)

    def attempts(self) -> int:
        """Of the last application."""
        log = (self.home / "stderr").read_text(errors="replace")
        return int(max(re.findall(r"appattempt_\d+_(\d+)_(\d+)", log))[1])


@pytest.fixture(scope="module")
def hadoop(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Hadoop]:
    home, source = tmp_path_factory.mktemp("hadoop"), ROOT / "src/it/yarn"
    listing = home / "classpath"
    goal = ["dependency:build-classpath", f"-Dmdep.outputFile={listing}"]
    run([*MAVEN, "--file", source / "pom.xml", *goal], home / "maven")
    classpath = f"{SPARK.home}/jars/*{os.pathsep}{listing.read_text()}"
    (home / "log4j2.properties").write_text(
        "rootLogger.level = info\nrootLogger.appenderRef.err.ref = err\n"
        "appender.err.type = Console\nappender.err.name = err\nappender.err.target = SYSTEM_ERR\n"
    )
    options = [QUICK_JVM, "-Xmx1g", "-Dlog4j2.configurationFile=log4j2.properties", *jvm_options()]
    with started(["java", *options, "-cp", classpath, source / "MiniHadoop.java", CHURN], home):
        await_log(home, r"Hadoop is ready at (\S+)")
        yield Hadoop(home)


def probabilities(path: Path) -> list[float]:
    with open(path, newline="") as file:
        return [float(row["probability_yes"]) for row in csv.DictReader(file)]


def test_a_model_trained_from_hdfs_scores_there_like_a_local_one(
    hadoop: Hadoop, tmp_path: Path
) -> None:
    model, page, scores = (f"hdfs:///out/{name}" for name in ("model", "fit.html", "scores.csv"))
    train = ["train", DATA, *LABEL, "--model", model, "--report", page, "--driver-fit-mb", "0"]
    assert hadoop.submit(tmp_path / "train", *train, executors=2) == Outcome(0, "")
    predict = ["predict", DATA, "--model", model, "--output", scores]
    assert hadoop.submit(tmp_path / "predict", *predict) == Outcome(0, "")
    hadoop.fetch(tmp_path, page, scores)
    assert "Converged" in (tmp_path / "fit.html").read_text()

    local = [*SPARK.submit("local[2]", QUICK_DRIVER), SPARK.jar]
    run([*local, "train", CHURN, *LABEL, "--model", "local"], tmp_path)
    run([*local, "predict", CHURN, "--model", "local", "--output", "local.csv"], tmp_path)
    found, expected = (probabilities(tmp_path / name) for name in ("scores.csv", "local.csv"))
    assert len(found) == 2000
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["--label", "absent"], 2, 'has no column "absent" for --label'),
        (["--lable", "churned"], 2, "Did you mean --label"),
        ([*LABEL, "--model", "hdfs:///short", "--max-iter", "0"], 3, "raise maxIter"),
    ],
    ids=["label", "flag", "stopped-short"],
)
def test_the_submitter_sees_our_message_after_one_attempt(
    words: list[str], code: int, message: str, hadoop: Hadoop, tmp_path: Path
) -> None:
    outcome = hadoop.submit(tmp_path, "train", DATA, *words)
    assert outcome.code != 0
    assert message in outcome.diagnostics
    assert f"exit code {code}" in outcome.diagnostics
    assert hadoop.attempts() == 1
