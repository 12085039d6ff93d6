"""`pip install`, in fresh environments outside the checkout, with no jar settings.

Each environment holds only tensorlogit. A Spark joins it on PYTHONPATH, as a cluster's own does.
"""

import json
import os
import re
import shutil
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest

from archives import starts_from_archive, survives_damage
from harness import (
    QUICK_DRIVER,
    QUICK_JVM,
    ROOT,
    SETTINGS,
    SPARK_3_5,
    SPARK_4_0,
    SPARK_4_3,
    SPARKS,
    Command,
    Spark,
    run,
    started,
)

VERSION = str(ElementTree.parse(ROOT / "pom.xml").findtext("{*}version"))
HERE = Path(__file__).parent
LOOPBACK = {**SETTINGS, **QUICK_DRIVER, "spark.connect.grpc.binding.address": "127.0.0.1"}
CLEAN = ["env", "-u", "SPARK_HOME", "-u", "PYTHONPATH", "-u", "SPARK_REMOTE"]
PIP = [sys.executable, "-m", "pip"]

each_spark = pytest.mark.parametrize("spark", SPARKS, ids=lambda spark: spark.version)


@dataclass(frozen=True)
class Environment:
    folder: Path

    @classmethod
    def fresh(cls, folder: Path) -> "Environment":
        run([sys.executable, "-m", "venv", "--without-pip", "."], folder)
        return cls(folder)

    @property
    def python(self) -> Path:
        return self.folder / "bin/python"

    def install(self, what: str | Path) -> Command:
        return [*PIP, "--python", self.python, "install", what]

    def beside(self, *packages: Path) -> Command:
        """The start of a command that also sees these folders of packages."""
        return [
            *CLEAN,
            "PYTHONPATH=" + os.pathsep.join(map(str, packages)),
            f"PYSPARK_PYTHON={self.python}",
            f"SPARK_CONF_DIR={self.folder.parent / 'conf'}",
        ]

    def job(self, start: Command, folder: Path, *words: str | Path) -> dict[str, Any]:
        program = shutil.copy(HERE / "pip_jobs.py", folder)
        seen: dict[str, Any] = json.loads(
            run([*start, self.python, program, *words], folder).splitlines()[-1]
        )
        return seen


@pytest.fixture(scope="module")
def outside() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="tensorlogit-pip-") as folder:
        (Path(folder) / "conf").mkdir()
        settings = {**LOOPBACK, "spark.executor.extraJavaOptions": QUICK_JVM}
        lines = "".join(f"{key} {value}\n" for key, value in settings.items())
        (Path(folder) / "conf/spark-defaults.conf").write_text(lines)
        yield Path(folder)


@pytest.fixture
def work(outside: Path) -> Path:
    return Path(tempfile.mkdtemp(dir=outside))


@pytest.fixture(scope="module")
def client(outside: Path) -> Path:
    """The packages of requirements-pip.txt, kept beside the Sparks."""
    folder = Path(os.environ["TENSORLOGIT_CHECK_CACHE"], "pip")
    wanted = "".join((HERE.parent / f"requirements{n}.txt").read_text() for n in ("", "-pip"))
    stamp = folder / "installed"
    if not stamp.exists() or stamp.read_text() != wanted:
        shutil.rmtree(folder, ignore_errors=True)
        listed = HERE.parent / "requirements-pip.txt"
        run([*PIP, "install", "--no-compile", "--target", folder, "-r", listed], outside / "client")
        stamp.write_text(wanted)
    return folder


@pytest.fixture(scope="module")
def dist(outside: Path, client: Path) -> Path:
    """A source archive of the checkout, and the wheel that is built from that archive."""
    run(
        ["env", f"PYTHONPATH={client}", sys.executable, "-m", "build", "-o", ".", ROOT],
        outside / "dist",
    )
    return outside / "dist"


@pytest.fixture(scope="module")
def from_wheel(outside: Path, dist: Path) -> Environment:
    environment = Environment.fresh(outside / "wheel")
    no_tools = ["env", "-u", "JAVA_HOME", "PATH=/nonexistent"]
    run([*no_tools, *environment.install(next(dist.glob("*.whl")))], environment.folder)
    return environment


@pytest.fixture(scope="module")
def from_git(outside: Path) -> Environment:
    """What is committed."""
    environment = Environment.fresh(outside / "git")
    run(environment.install(f"git+{ROOT.as_uri()}"), environment.folder)
    return environment


@pytest.fixture(params=["wheel", "git"])
def installed(request: pytest.FixtureRequest) -> Environment:
    environment: Environment = request.getfixturevalue(f"from_{request.param}")
    return environment


@pytest.fixture(scope="module")
def csv(outside: Path) -> Path:
    random = np.random.default_rng(1)
    x = random.normal(size=(500, 2))
    y = random.random(500) < 1 / (1 + np.exp(x[:, 1] - 2 * x[:, 0]))
    path = outside / "rows.csv"
    np.savetxt(path, np.column_stack([x, y]), "%.6g", ",", header="a,b,label", comments="")
    return path


@pytest.fixture(scope="module")
def expected(outside: Path, csv: Path) -> dict[str, Any]:
    """The report of the JVM alone, from the jar that Maven built in the checkout."""
    train: Command = [SPARK_4_3.jar, "train", csv, "--label", "label", "--json"]
    report: dict[str, Any] = json.loads(
        run([*SPARK_4_3.submit("local[2]", QUICK_DRIVER), *train], outside / "jvm")
    )
    return report


@pytest.fixture(scope="module")
def server(outside: Path) -> Iterator[str]:
    """A Spark Connect server that has never seen our jar."""
    settings = {**LOOPBACK, "spark.connect.grpc.binding.port": "0"}
    main = ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"]
    with started([*SPARK_4_3.submit("local[2]", settings), *main], outside / "server") as process:
        deadline = time.monotonic() + 300
        while True:
            log = (outside / "server/stderr").read_text(errors="replace")
            if port := re.search(r"Spark Connect server started at: \S*:(\d+)", log):
                break
            assert process.poll() is None and time.monotonic() < deadline, log[-3000:]
            time.sleep(0.2)
        yield f"sc://127.0.0.1:{port[1]}"


def assert_is_the_jvms_fit(seen: dict[str, Any], expected: dict[str, Any], csv: Path) -> None:
    report = seen["report"]
    assert seen["version"] == report["version"] == VERSION
    assert report.keys() <= expected.keys()
    for key in ("status", "rows", "classes", "rank", "warnings"):
        assert report[key] == expected[key], key
    for key in ("intercept", "coefficients", "standardErrors", "zValues", "objective", "aic"):
        assert report[key] == pytest.approx(expected[key], rel=1e-9), key
    assert seen["coefficients"] == list(report["coefficients"].values())
    x = np.loadtxt(csv, delimiter=",", skiprows=1)[:, :2]
    assert seen["ones"] == (x @ seen["coefficients"] + report["intercept"] > 0).sum()


def jar_with(path: Path, entry: str, text: str) -> Path:
    with zipfile.ZipFile(path, "w") as jar:
        jar.writestr(entry, text)
    return path


def failure(command: Command, folder: Path) -> tuple[int, str]:
    with started(command, folder) as process:
        code = process.wait(300)
    return code, (folder / "stdout").read_text() + (folder / "stderr").read_text()


def test_the_package_is_typed_holds_both_jars_and_brings_no_spark(installed: Environment) -> None:
    (packages,) = installed.folder.glob("lib/python*/site-packages")
    names = {path.name for path in (packages / "tensorlogit").rglob("*")}
    assert {f"tensorlogit_{scala}-{VERSION}.jar" for scala in ("2.12", "2.13")} <= names
    assert "py.typed" in names
    assert not list(packages.glob("pyspark*"))
    (metadata,) = packages.glob(f"tensorlogit-{VERSION.replace('-SNAPSHOT', '.dev0')}.*/METADATA")
    assert re.search(r"Requires-Dist: pyspark.*; extra == .spark.", metadata.read_text())


@each_spark
def test_fits_when_imported_before_the_session(
    from_git: Environment, spark: Spark, csv: Path, expected: dict[str, Any], work: Path
) -> None:
    seen = from_git.job(from_git.beside(spark.home.parent), work, "import_first", csv)
    assert_is_the_jvms_fit(seen, expected, csv)
    assert seen["spark"] == spark.version and seen["package"].startswith(str(from_git.folder))
    assert "needs a running SparkSession" in seen["early"]


@each_spark
def test_fits_when_imported_after_it_on_a_separate_executor(
    from_wheel: Environment, spark: Spark, csv: Path, expected: dict[str, Any], work: Path
) -> None:
    users = [jar_with(work / f"{name}.jar", f"{name}.txt", "") for name in ("users", "sql")]
    # The local cluster's worker writes under SPARK_HOME, so it gets one of its own.
    home = work / "spark"
    home.mkdir()
    for name in ("bin", "jars", "python"):
        (home / name).symlink_to(spark.home / name)
    start = [
        *from_wheel.beside(spark.home.parent),
        f"SPARK_HOME={home}",
        f"SPARK_SCALA_VERSION={spark.scala}",
    ]
    seen = from_wheel.job(start, work, "session_first", csv, *users)
    assert_is_the_jvms_fit(seen, expected, csv)
    assert seen["spark"] == spark.version and seen["package"].startswith(str(from_wheel.folder))
    names = {jar.rsplit("/", 1)[1] for jar in seen["jars"]}
    assert names == {"users.jar", "sql.jar", f"tensorlogit_{spark.scala}-{VERSION}.jar"}
    assert seen["usersJarIsVisible"] and seen["again"] == seen["coefficients"]


def test_fits_through_a_local_connect_server(
    installed: Environment, client: Path, csv: Path, expected: dict[str, Any], work: Path
) -> None:
    # Spark's switch for a free port, in place of 15002.
    start = [*installed.beside(SPARK_4_3.home.parent, client), "SPARK_TESTING=1"]
    assert_is_the_jvms_fit(installed.job(start, work, "connect", csv, "local[2]"), expected, csv)


def test_everything_through_a_separate_connect_server(
    from_wheel: Environment, client: Path, server: str, work: Path
) -> None:
    start = [*from_wheel.beside(client), f"TENSORLOGIT_CHECK_REMOTE={server}"]
    tests: Command = ["--basetemp", work / "tests", HERE / "through_connect.py"]
    print(run([*start, from_wheel.python, "-m", "pytest", *tests], work))


def test_pyspark_client_fits(
    installed: Environment,
    client: Path,
    server: str,
    csv: Path,
    expected: dict[str, Any],
    work: Path,
) -> None:
    seen = installed.job(installed.beside(client), work, "connect", csv, server)
    assert_is_the_jvms_fit(seen, expected, csv)


@pytest.mark.parametrize("fault", [None, "jar of 0.0.9", "jar for Scala 2.12"])
def test_a_connect_sessions_own_jar_must_match(
    from_wheel: Environment, client: Path, server: str, fault: str | None, work: Path
) -> None:
    # Under the name of the package's own, which the server would refuse to take as well.
    jar = work / f"tensorlogit_2.13-{VERSION}.jar"
    with zipfile.ZipFile(SPARK_4_3.jar) as ours, zipfile.ZipFile(jar, "w") as other:
        version = "0.0.9" if fault == "jar of 0.0.9" else VERSION
        scala = "2.12" if fault == "jar for Scala 2.12" else "2.13"
        other.writestr("tensorlogit/version.properties", f"version={version}\nscala={scala}")
        other.writestr("tensorlogit/Version.class", ours.read("tensorlogit/Version.class"))
    seen = from_wheel.job(from_wheel.beside(client), work, "supplied_to_connect", server, jar)
    assert fault in seen["refusal"] if fault else seen["refusal"] is None


def test_the_wheel_serves_without_being_installed(
    from_wheel: Environment, dist: Path, csv: Path, expected: dict[str, Any], work: Path
) -> None:
    """As when it is passed with --py-files."""
    wheel = next(dist.glob("*.whl"))
    seen = from_wheel.job(
        from_wheel.beside(wheel, SPARK_3_5.home.parent), work, "import_first", csv
    )
    assert_is_the_jvms_fit(seen, expected, csv)
    assert seen["package"].startswith(str(wheel))


@pytest.mark.parametrize("way", ["spark.jars", "ADD JAR"])
def test_the_users_jar_wins(from_wheel: Environment, way: str, work: Path) -> None:
    jar = shutil.copy(SPARK_4_0.jar, work / "mine.jar")
    seen = from_wheel.job(from_wheel.beside(SPARK_4_0.home.parent), work, "supplied", way, jar)
    assert (seen["refusal"], seen["source"]) == (None, str(jar))
    assert [name.rsplit("/", 1)[1] for name in seen["jars"]] == ["mine.jar"]
    assert "needs Java 17 or later, but Spark's driver runs on Java 11" in seen["oldJava"]


@pytest.mark.parametrize("fault", ["jar of 0.0.9", "jar for Scala 2.13"])
def test_a_mismatched_jar_is_named(from_wheel: Environment, fault: str, work: Path) -> None:
    older = jar_with(work / "older.jar", "tensorlogit/version.properties", "version=0.0.9")
    jar = SPARK_4_3.jar if "Scala" in fault else older
    start = from_wheel.beside(SPARK_3_5.home.parent)
    refusal = from_wheel.job(start, work, "supplied", "spark.jars", jar)["refusal"]
    assert fault in refusal and jar.name in refusal


def test_the_command_runs_the_readmes_first_job(installed: Environment, work: Path) -> None:
    readme = (ROOT / "README.md").read_text().replace("\\\n", " ")
    command = re.findall(r"^ *scripts/(tensorlogit train .*)$", readme, re.MULTILINE)[0]
    shutil.copytree(ROOT / "examples", work / "examples")
    spark = SPARK_3_5 if installed.folder.name == "git" else SPARK_4_3
    path = f"PATH={installed.python.parent}{os.pathsep}{os.environ['PATH']}"
    # No folder can be made in a file.
    cache = f"XDG_CACHE_HOME={work / 'examples/churn.csv'}"
    assert "Converged" in run(
        [*installed.beside(spark.home.parent), path, cache, "bash", "-c", command], work
    )
    assert "incubator" not in (work / "stderr").read_text()
    (page,) = re.findall(r"--report (\S+)", command)
    assert "ROC curve" in (work / page).read_text()


def test_the_command_keeps_an_archive(from_wheel: Environment, work: Path) -> None:
    settings = [f"SPARK_HOME={SPARK_4_3.home}", f"XDG_CACHE_HOME={work}"]
    command: Command = [*CLEAN, *settings, from_wheel.python.with_name("tensorlogit")]

    def awaited() -> Path:
        (record,) = work.glob("tensorlogit/*.size")
        deadline = time.monotonic() + 600
        while not record.read_text():
            assert time.monotonic() < deadline
            time.sleep(0.5)
        return record.with_suffix(".jsa")

    assert not starts_from_archive(command, work)
    survives_damage(command, awaited(), work)
    assert not starts_from_archive(command, work), "it is cut short"
    awaited()
    assert starts_from_archive(command, work)


def test_the_command_names_what_is_wrong(from_wheel: Environment, client: Path, work: Path) -> None:
    old = work / "old/bin/java"
    old.parent.mkdir(parents=True)
    old.write_text("#!/bin/sh\necho 'openjdk version \"1.8.0_402\"' >&2\n")
    old.chmod(0o755)
    home = f"SPARK_HOME={SPARK_4_3.home}"
    for settings, code, words in [
        ([], 1, "Spark's jars were not found"),
        ([f"PYTHONPATH={client}"], 1, "pyspark-client has none"),
        ([home, f"JAVA_HOME={work}"], 1, "Java was not found"),
        ([home, f"JAVA_HOME={work / 'old'}"], 1, "needs Java 17 or later"),
        ([home, "TENSORLOGIT_MEMORY=lots"], 2, "takes a size"),
        ([home], 2, "Missing required"),
    ]:
        command = from_wheel.python.with_name("tensorlogit")
        ended, said = failure([*CLEAN, *settings, command, "train"], work)
        assert (ended, words in said, len(said.splitlines())) == (code, True, 1), said


def test_an_import_without_spark_says_so(from_wheel: Environment, work: Path) -> None:
    _, said = failure([*CLEAN, from_wheel.python, "-c", "import tensorlogit"], work)
    assert "tensorlogit needs PySpark" in said


def test_a_source_build_names_missing_tools(dist: Path, work: Path) -> None:
    install = Environment.fresh(work).install(next(dist.glob("*.tar.gz")))
    code, said = failure(["env", "-u", "JAVA_HOME", "PATH=/nonexistent", *install], work)
    assert code != 0 and "Maven (mvn) is not on the PATH and there is no JDK" in said
