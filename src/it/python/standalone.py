"""Spark's standalone master and two workers, as separate JVMs on loopback."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from harness import QUICK_JVM, Spark, await_log, started

# Every fit then starts with one executor on each worker.
BOTH_WORKERS = {"spark.cores.max": "2", "spark.scheduler.minRegisteredResourcesRatio": "1"}

_DEPLOY = "org.apache.spark.deploy"
_ON_FREE_PORTS = ["--host", "127.0.0.1", "--port", "0", "--webui-port", "0"]


@contextlib.contextmanager
def cluster(spark: Spark, folder: Path) -> Iterator[str]:
    """Yields the master's URL. On leaving, the daemons and their executors are stopped."""
    # The checks kill more executors than a master replaces by default.
    options = "-Dspark.master.rest.enabled=false -Dspark.deploy.maxExecutorRetries=-1"
    daemon = [
        "env",
        f"SPARK_DAEMON_JAVA_OPTS={options} {QUICK_JVM}",
        f"SPARK_SCALA_VERSION={spark.scala}",
        f"SPARK_LOCAL_DIRS={folder / 'scratch'}",
        *spark.program("spark-class"),
    ]
    with contextlib.ExitStack() as running:
        master = folder / "master"
        running.enter_context(
            started([*daemon, f"{_DEPLOY}.master.Master", *_ON_FREE_PORTS], master)
        )
        url = await_log(master, r"Starting Spark master at (spark://\S+)")
        workers = [folder / "worker-1", folder / "worker-2"]
        for worker in workers:
            size = ["--cores", "1", "--memory", "2g", "--work-dir", str(worker)]
            command = [*daemon, f"{_DEPLOY}.worker.Worker", *_ON_FREE_PORTS, *size, url]
            running.enter_context(started(command, worker))
        for worker in workers:
            await_log(worker, r"(Successfully registered) with master")
        yield url
