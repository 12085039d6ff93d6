"""The wheel's build: its version from pom.xml, and its two jars from Maven."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parents[2]
PROFILES = {"2.13": "quick", "2.12": "quick,spark-3.5"}


def maven_version() -> str:
    return str(ElementTree.parse(ROOT / "pom.xml").findtext("{*}version"))


def python_version() -> str:
    return maven_version().replace("-SNAPSHOT", ".dev0")


class WheelJars(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            sys.exit("tensorlogit cannot be installed with --editable: its jars would go stale.")
        maven = find_tools()
        # A copy, so that the build neither uses nor disturbs what is in a checkout's target.
        self.scratch = tempfile.TemporaryDirectory(prefix="tensorlogit-")
        work = Path(self.scratch.name)
        for folder in (".mvn", "src/main"):
            shutil.copytree(ROOT / folder, work / folder)
        for file in ("pom.xml", "LICENSE"):
            shutil.copy(ROOT / file, work)

        included = build_data["force_include"]
        for scala, profiles in PROFILES.items():
            name = f"tensorlogit_{scala}-{maven_version()}.jar"
            options = ["--batch-mode", "--quiet", f"-P{profiles}", "-Dmaven.test.skip"]
            if subprocess.run([maven, *options, "package"], cwd=work).returncode != 0:
                sys.exit(f"Maven could not build {name}. Its own messages are above.")
            included[str(work / "target" / name)] = f"tensorlogit/jars/{name}"
        (work / "version.properties").write_text(f"version={maven_version()}\n")
        included[str(work / "version.properties")] = "tensorlogit/version.properties"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()


def find_tools() -> str:
    """Maven's command, once it and the compiler that it will use are known to be there."""
    home = os.environ.get("JAVA_HOME")
    javac = shutil.which("javac", path=os.path.join(home, "bin") if home else None)
    maven = shutil.which("mvn")
    faults = [] if maven else ["Maven (mvn) is not on the PATH"]
    if javac is None:
        faults.append(f"there is no JDK (javac) {f'in {home}' if home else 'on the PATH'}")
    else:
        banner = subprocess.run([javac, "-version"], capture_output=True, text=True)
        release = re.search(r"javac (?:1\.)?(\d+)", banner.stdout + banner.stderr)
        if release is None or int(release[1]) < 17:
            faults.append(f"{javac} is not from JDK 17 or later")
    if faults or maven is None:
        sys.exit(
            f"Building tensorlogit from source needs Maven and JDK 17, but {' and '.join(faults)}."
            " A built wheel installs without them."
        )
    return maven
