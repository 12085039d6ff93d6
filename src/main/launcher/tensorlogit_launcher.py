"""The installed ``tensorlogit`` command: scripts/tensorlogit, on the Spark that is at hand.

It stands outside the package, whose import needs PySpark and takes a while.
"""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from tensorlogit_archive import Archive

_PACKAGE = Path(__file__).with_name("tensorlogit")
# The JVM announces the Vector API, and netlib the absence of a native BLAS. Neither has a switch.
_NOISE = re.compile(
    rb"WARNING: Using incubator modules|netlib-[a-z]+: JNI_OnLoad: dlopen"
    # JDK 24 and later also remark on what Spark needs of them.
    rb"|WARNING: (.*(sun[.]misc[.]Unsafe|sun[.]security[.]action)|Please consider reporting this)"
)


def main() -> int:
    words = sys.argv[1:]
    options = os.environ.get("TENSORLOGIT_JAVA_OPTS", "").split()
    java, heap = _java(), _heap()
    identity = _identify(java, heap)
    class_path = _class_path()
    jvm = [java, f"@{_PACKAGE / 'jvm.options'}", heap]
    archive = Archive.of(identity, class_path, options)
    shared = archive.options() if archive else []
    command = [*jvm, *shared, *options, "-cp", class_path, "tensorlogit.cli.Main", *words]
    code = _run(command, _environment([*words, *options]))
    if archive and code == 0:
        archive.make_later([*jvm, "-XX:TieredStopAtLevel=1", "-cp", class_path], _environment([]))
    return code


def _fail(message: str, code: int = 1) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(code)


def _java() -> str:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=os.path.join(home, "bin") if home else None)
    if java is None:
        _fail("Java was not found. Install JDK 17 or later, or set JAVA_HOME.")
    return os.path.abspath(java)


def _identify(java: str, heap: str) -> str:
    """Its build, and the size of its pointers with this heap. Refuses one that is too old."""
    command = [java, heap, "-XX:+PrintCommandLineFlags", "-version"]
    banner = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    release = re.search(rb'version "(?:1\.)?(\d+)', banner.stderr)
    if release and int(release[1]) < 17:
        _fail(
            f"tensorlogit needs Java 17 or later, but {java} is {int(release[1])}. Set JAVA_HOME."
        )
    build = re.findall(rb"\(build [^,)]*", banner.stderr)
    return repr((os.path.realpath(java), build, b"+UseCompressedOops" in banner.stdout))


def _heap() -> str:
    memory = os.environ.get("TENSORLOGIT_MEMORY")
    if not memory:
        return "-XX:MaxRAMPercentage=50"
    size = re.fullmatch(r"([0-9]+[mMgG])[bB]?", memory)
    if size is None:
        _fail(f'TENSORLOGIT_MEMORY takes a size such as 1500m or 8g, not "{memory}".', 2)
    return f"-Xmx{size[1]}"


def _class_path() -> str:
    """Our jar and Spark's. As in PySpark, SPARK_HOME comes before an installed pyspark."""
    home = os.environ.get("SPARK_HOME")
    package = find_spec("pyspark")
    if not home and package is not None and package.origin is not None:
        home = os.path.dirname(package.origin)
    core = next(Path(home, "jars").glob("spark-core_*.jar"), None) if home else None
    if core is None:
        _fail(
            f"Spark's jars were not found{f' in {home}' if home else ''}. Set SPARK_HOME, or pip"
            " install pyspark; pyspark-client has none."
        )
    supported = re.match(r"spark-core_(2\.12(?=-3\.5\.)|2\.13(?=-[4-9]\.))", core.name)
    if supported is None:
        _fail(f"tensorlogit runs on Spark 4, or on 3.5 with Scala 2.12, but found {core}.")
    ours = next(_PACKAGE.glob(f"jars/tensorlogit_{supported[1]}-*.jar"))
    # A Spark that was built without Hadoop names Hadoop's jars in this variable.
    parts = [str(ours), str(core.with_name("*")), os.environ.get("SPARK_DIST_CLASSPATH")]
    return os.pathsep.join(filter(None, parts))


def _environment(words: list[str]) -> dict[str, str]:
    environment = dict(os.environ)
    # In an ASCII locale Java cannot open a file whose name has any other letter.
    locale = next(filter(None, map(environment.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "C")
    if locale in ("C", "POSIX"):
        environment["LC_ALL"] = "C.UTF-8"
    # Spark's threads already fill the cores.
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A local run then needs no host name that resolves. A cluster must be able to reach the driver.
    if not re.search(r"master[ =](spark://|k8s://|yarn)", " ".join(words)):
        environment.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    return environment


def _run(command: list[str], environment: dict[str, str]) -> int:
    # Open descriptors stay so, for a path such as /dev/fd/63.
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, close_fds=False) as jvm:
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda number, _: jvm.send_signal(number))
        for line in jvm.stderr or ():
            if not _NOISE.match(line):
                sys.stderr.buffer.write(line)
                sys.stderr.buffer.flush()
    return jvm.returncode if jvm.returncode >= 0 else 128 - jvm.returncode
