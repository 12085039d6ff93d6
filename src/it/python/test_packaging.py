"""What `mvn -Prelease install` gives to other projects."""

import os
import re
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import QUICK_JVM, ROOT, SETTINGS, SPARK_3_5, SPARK_4_3, Spark, jvm_options, run

VERSION = ElementTree.parse(ROOT / "pom.xml").findtext("{*}version")
MAVEN = ["mvn", "--batch-mode", "--no-transfer-progress"]

Installed = tuple[Spark, dict[str, Path]]


@pytest.fixture(scope="module", params=[SPARK_3_5, SPARK_4_3], ids=lambda spark: spark.scala)
def installed(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Installed:
    """The installed files, by what follows the version in their names."""
    spark: Spark = request.param
    profiles = "-Pquick,release" + (",spark-3.5" if spark == SPARK_3_5 else "")
    command = [*MAVEN, "--file", str(ROOT), profiles, "-Dmaven.test.skip", "install"]
    log = run(command, tmp_path_factory.mktemp("install"))
    files = [Path(path) for path in re.findall(r"Installing .* to (.*)", log)]
    return spark, {f.name.removeprefix(f"tensorlogit_{spark.scala}-{VERSION}"): f for f in files}


def entries(jar: Path) -> set[str]:
    with zipfile.ZipFile(jar) as archive:
        return set(archive.namelist())


def test_the_jar_holds_only_our_package(installed: Installed) -> None:
    names = entries(installed[1][".jar"])
    assert {name.split("/")[0] for name in names} == {"META-INF", "tensorlogit"}
    assert not [name for name in names if name.startswith("META-INF") and name.endswith(".class")]
    bundled = {"", "picocli", "fastexcel", "aalto", "stax2"}
    assert {name.split("/")[2] for name in names if "/shaded/" in name} <= bundled
    assert {"tensorlogit/__init__.py", "tensorlogit/py.typed", "META-INF/LICENSE"} <= names
    assert "META-INF/LICENSE-stax2" in names


def test_sources_and_javadoc_come_with_it(installed: Installed) -> None:
    assert "tensorlogit/TensorLogisticRegression.java" in entries(installed[1]["-sources.jar"])
    assert "tensorlogit/TensorLogisticRegression.html" in entries(installed[1]["-javadoc.jar"])


def test_the_pom_names_its_scala(installed: Installed) -> None:
    spark, files = installed
    assert (
        ElementTree.parse(files[".pom"]).findtext("{*}artifactId") == f"tensorlogit_{spark.scala}"
    )
    assert "${" not in files[".pom"].read_text()


def test_a_separate_project_fits_a_model(installed: Installed, tmp_path: Path) -> None:
    spark = installed[0]
    project = shutil.copytree(ROOT / "src/it/consumer", tmp_path / "consumer")
    versions = [f"-Dscala={spark.scala}", f"-Dspark={spark.version}", f"-Dtensorlogit={VERSION}"]
    goals = ["compile", "dependency:build-classpath", "-Dmdep.outputFile=classpath"]
    run([*MAVEN, *versions, *goals], project)
    classpath = "target/classes" + os.pathsep + (project / "classpath").read_text()
    settings = [f"-D{key}={value}" for key, value in SETTINGS.items()]
    java = [
        "java",
        QUICK_JVM,
        *jvm_options(),
        *settings,
        "-Dspark.master=local[2]",
        "-cp",
        classpath,
    ]
    status, odds_ratio = run([*java, "example.Fit"], project).splitlines()[-1].split()
    assert status == "converged"
    assert float(odds_ratio) == pytest.approx(9, rel=1e-5)
