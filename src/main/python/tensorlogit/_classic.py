"""A classic session: putting the jar on its JVM, and reaching our classes there."""

from __future__ import annotations

import functools
import threading
import weakref
from typing import Any

from pyspark.ml.util import JavaMLReader

from tensorlogit import _jars

OLDEST_JAVA = 17
_MARK = "tensorlogit/version.properties"

_lock = threading.Lock()
_ready: weakref.WeakSet[Any] = weakref.WeakSet()
# The jar that we gave each JVM. It outlives a context, and the next one's executors need it too.
_given: weakref.WeakKeyDictionary[Any, str] = weakref.WeakKeyDictionary()


def java_class(name: str) -> Any:
    """The class of this full name, from the jar."""
    return getattr(attach(), name)


def attach() -> Any:
    """Sees that the running context has the jar, and returns the view of its JVM."""
    from pyspark import SparkContext  # pyspark-client has none.

    context: Any = SparkContext._active_spark_context
    if context is None:
        raise RuntimeError("tensorlogit needs a running SparkSession: start one first.")
    with _lock:
        if context not in _ready:
            _prepare(context)
            _ready.add(context)
    return context._jvm


def attach_when_loading() -> None:
    """Lets ``Pipeline.load`` and its kin be a program's first use of tensorlogit.

    Some PySparks read a saved pipeline or validator wholly in the JVM, so no code of ours runs
    before our class is needed. Only a load that has failed for want of it is tried again.
    """
    load = JavaMLReader.load

    @functools.wraps(load)
    def load_with_jar(self: Any, path: str) -> Any:
        try:
            return load(self, path)
        except Exception as error:
            if "ClassNotFoundException: tensorlogit." not in str(error):
                raise
        attach()
        return load(self, path)

    JavaMLReader.load = load_with_jar  # type: ignore[method-assign]


def _prepare(context: Any) -> None:
    jvm = context._jvm
    _check_java(jvm.java.lang.System)
    scala = ".".join(jvm.scala.util.Properties.versionNumberString().split(".")[:2])
    loader = jvm.java.lang.Thread.currentThread().getContextClassLoader()
    mark = loader.getResource(_MARK)
    if mark is not None:
        _check_supplied(jvm, mark, scala)
    else:
        jar = _added_by_sql(jvm, scala) or _jars.own_jar(context.version, scala).as_uri()
        _extensible(jvm, loader).addURL(jvm.java.net.URL(jar))
        _given[context._gateway] = jar
    if context._gateway in _given:
        context._jsc.addJar(_given[context._gateway])


def _check_java(system: Any) -> None:
    release = system.getProperty("java.specification.version")
    if int(release.split(".")[-1]) < OLDEST_JAVA:
        raise RuntimeError(
            f"tensorlogit needs Java {OLDEST_JAVA} or later, but Spark's driver runs on Java"
            f" {release} ({system.getProperty('java.home')}). Set JAVA_HOME before Spark starts."
        )


def _check_supplied(jvm: Any, mark: Any, scala: str) -> None:
    build = jvm.java.util.Properties()
    stream = mark.openStream()
    try:
        build.load(stream)
    finally:
        jvm.org.apache.commons.io.IOUtils.closeQuietly(stream)
    _jars.check(_jar_of(mark), build.getProperty("version"), build.getProperty("scala"), scala)


def _added_by_sql(jvm: Any, scala: str) -> str | None:
    """A jar of the user's ``ADD JAR``, which only SQL's class loader can see."""
    session = jvm.org.apache.spark.sql.SparkSession.getDefaultSession()
    if session.isEmpty():
        return None
    mark = session.get().sharedState().jarClassLoader().getResource(_MARK)
    if mark is None:
        return None
    _check_supplied(jvm, mark, scala)
    return _jar_of(mark)


def _jar_of(mark: Any) -> str:
    return str(mark.getPath()).rsplit("!/", 1)[0]


def _extensible(jvm: Any, loader: Any) -> Any:
    """The loader of spark-submit's jars: the outermost that takes more, which all threads share."""
    kind = jvm.org.apache.spark.util.MutableURLClassLoader._java_lang_class
    found = None
    while loader is not None:
        if kind.isInstance(loader):
            found = loader
        loader = loader.getParent()
    if found is None:
        raise RuntimeError(
            "This Spark's driver takes no jar once it has started. Set spark.jars to the one for"
            " its Scala, from the folder jars in the tensorlogit package."
        )
    return found
