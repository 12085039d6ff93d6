"""Where scripts/check-platforms puts things, and how the checks run programs."""

import contextlib
import json
import os
import re
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[3]
WORK = ROOT / "target" / "platforms"
ENVIRONMENT = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "SPARK_LOCAL_HOSTNAME": "localhost",
    "OPENBLAS_NUM_THREADS": "1",
}
SETTINGS = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1"}
# A JVM that sums few rows spends most of its time starting, and the optimising compiler slows that.
QUICK_JVM = "-XX:TieredStopAtLevel=1"
QUICK_DRIVER = {"spark.driver.extraJavaOptions": QUICK_JVM}
MAVEN = ["mvn", "--batch-mode", "--no-transfer-progress"]

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Spark:
    """A Spark distribution, and our jars for its Scala."""

    version: str

    @property
    def scala(self) -> str:
        return "2.12" if self.version.startswith("3.") else "2.13"

    @property
    def home(self) -> Path:
        environment = Path(os.environ["TENSORLOGIT_CHECK_CACHE"], self.version)
        return next(environment.glob("lib/python*/site-packages/pyspark"))

    @property
    def jar(self) -> Path:
        return WORK / f"tensorlogit_{self.scala}.jar"

    @property
    def checks(self) -> Path:
        """The programs in the test package tensorlogit.platform."""
        return WORK / f"checks_{self.scala}.jar"

    def program(self, name: str) -> list[str | Path]:
        """A command that starts one of Spark's scripts, whatever Spark the user has set up."""
        return ["env", f"SPARK_HOME={self.home}", self.home / "bin" / name]

    def submit(self, master: str, settings: Mapping[str, str] | None = None) -> list[str | Path]:
        command = [*self.program("spark-submit"), "--master", master]
        for key, value in {**SETTINGS, **(settings or {})}.items():
            command += ["--conf", f"{key}={value}"]
        return command

    def scenarios(
        self, folder: Path, master: str, settings: Mapping[str, str], *names: str
    ) -> dict[str, Any]:
        """Submits our jar with Scenarios.java, and returns what each scenario saw."""
        program: Command = ["--class", "tensorlogit.platform.Scenarios", "--jars", self.checks]
        run([*self.submit(master, settings), *program, self.jar, "seen.json", *names], folder)
        seen: dict[str, Any] = json.loads((folder / "seen.json").read_text())
        return seen


SPARK_3_5, SPARK_4_0, SPARK_4_3 = SPARKS = Spark("3.5.10"), Spark("4.0.5"), Spark("4.3.0")


@contextlib.contextmanager
def started(command: Command, folder: Path) -> Iterator[subprocess.Popen[bytes]]:
    """A program in a process group of its own, all of which is ended on leaving."""
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "stdout", "wb") as out, open(folder / "stderr", "wb") as err:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, **ENVIRONMENT},
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGTERM)
            process.wait(20)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def run(command: Command, folder: Path) -> str:
    """Runs a program that must succeed, in this folder, and returns its standard output."""
    with started(command, folder) as process:
        code = process.wait(900)
    out, err = ((folder / name).read_text(errors="replace") for name in ("stdout", "stderr"))
    if code != 0:
        pytest.fail(f"Exit {code} in {folder}: {command}\n{out[-4000:]}\n{err[-6000:]}")
    return out


def await_log(folder: Path, pattern: str) -> str:
    """The pattern's first group, once a program started in this folder has logged it."""
    deadline = time.monotonic() + 400
    while True:
        log = (folder / "stderr").read_text(errors="replace")
        if found := re.search(pattern, log):
            return found.group(1)
        if time.monotonic() > deadline:
            raise TimeoutError(f"{folder} never logged {pattern}:\n{log[-3000:]}")
        time.sleep(0.2)


def jvm_options() -> list[str]:
    """What Spark needs of a JVM that its own launcher did not start."""
    return re.findall(r"--add-opens=\S+", (ROOT / "pom.xml").read_text())


def shared(*parts: str) -> Path:
    """Public data kept beside the checkout. Without it a check is skipped, but in CI it fails."""
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        reason = f"This check needs {path}, which is not distributed with the source."
        if "CI" in os.environ:
            pytest.fail(reason)
        pytest.skip(reason)
    return path
