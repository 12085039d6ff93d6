"""Which jar goes with this package and a given Spark."""

from __future__ import annotations

import atexit
import functools
import pkgutil
import re
import shutil
import tempfile
from pathlib import Path

_FOLDER = Path(__file__).parent


def _resource(name: str) -> bytes | None:
    """A file of this package, whether that is a folder, a jar or a zipped wheel."""
    try:
        return pkgutil.get_data("tensorlogit", name)
    except OSError:
        return None


# Written by the build. The jar's copy names its Scala; the wheel's, which serves both, does not.
_BUILD = dict(re.findall(r"(\w+)=(\S+)", (_resource("version.properties") or b"").decode()))
VERSION: str | None = _BUILD.get("version")


@functools.lru_cache(maxsize=None)
def own_jar(spark: str, scala: str) -> Path:
    """The jar that this package was imported from, or the one that it holds for that Spark."""
    if "scala" in _BUILD:
        check(str(_FOLDER.parent), VERSION, _BUILD["scala"], scala)
        return _FOLDER.parent
    if not re.match(r"3\.5\..* 2\.12|[4-9]\..* 2\.13", f"{spark} {scala}"):
        raise RuntimeError(
            "tensorlogit runs on Spark 4 with Scala 2.13 and on Spark 3.5 with Scala 2.12, but"
            f" this is Spark {spark} with Scala {scala}."
        )
    name = f"tensorlogit_{scala}-{VERSION}.jar"
    if (_FOLDER / "jars" / name).is_file():
        return _FOLDER / "jars" / name
    zipped = _resource(f"jars/{name}")
    if zipped is None:
        raise RuntimeError(
            f"The tensorlogit package in {_FOLDER} holds no jar. Install it with pip, or give"
            " Spark the jar with --jars."
        )
    jar = Path(tempfile.mkdtemp(prefix="tensorlogit-"), name)
    atexit.register(shutil.rmtree, jar.parent, ignore_errors=True)
    jar.write_bytes(zipped)
    return jar


def check(place: str, version: str | None, built_for: str | None, scala: str) -> None:
    """Refuses a jar of another release than this package, or for another Scala than Spark's."""
    if VERSION is not None and version != VERSION:
        raise RuntimeError(
            f"The Python package is tensorlogit {VERSION}, but Spark was given the jar of"
            f" {version} ({place}). Take that jar away, or install the package of its version."
        )
    if built_for not in (None, scala):
        raise RuntimeError(
            f"This Spark uses Scala {scala}, but was given tensorlogit's jar for Scala {built_for}"
            f" ({place}). Use tensorlogit_{scala}-{version}.jar."
        )
