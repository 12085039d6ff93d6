"""The JVM's archive of the classes that a command loads, which halves the time to start.

The archive is only ever a shortcut: whatever is wrong with it, a command runs without.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import subprocess
import sys
import time
from pathlib import Path

# Each takes about 200 MB.
_KEPT = 3
# After a failure, or if the process that made it was killed.
_RETRY_SECONDS = 24 * 3600
_LIMIT_SECONDS = 1800


class Archive:
    """A file in the user's cache folder, and beside it a record of its size.

    The JVM crashes on an archive that is cut short, so one counts only if the record agrees. An
    empty record means that it is being made, or could not be.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._record = path.with_suffix(".size")

    @staticmethod
    def of(jvm: str, class_path: str, options: list[str]) -> Archive | None:
        """The archive for this JVM and these jars; none if the user has taken charge of sharing."""
        given = [*options, *map(os.environ.get, ("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"))]
        if re.search("-Xshare|-XX:.?(Shared|Archive|AOT)", " ".join(filter(None, given))):
            return None
        try:
            cache = os.environ.get("XDG_CACHE_HOME", "")
            folder = Path(cache if os.path.isabs(cache) else Path.home() / ".cache", "tensorlogit")
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # An archive is code, so nobody else may have put it there.
            state = folder.stat()
            if os.name == "posix" and (state.st_uid != os.getuid() or state.st_mode & 0o022):
                return None
            key = hashlib.sha256(repr((jvm, _states(class_path))).encode()).hexdigest()
        except (OSError, RuntimeError, KeyError):
            return None
        return Archive(folder / f"classes-{key[:16]}.jsa")

    def options(self) -> list[str]:
        """What has the JVM use it, if it is whole."""
        if not self._is_whole():
            return []
        return [f"-XX:SharedArchiveFile={self._path}", "-XX:+VerifySharedSpaces"]

    def _is_whole(self) -> bool:
        try:
            return self._record.read_bytes() == b"%d" % self._path.stat().st_size
        except OSError:
            return False

    def make_later(self, jvm: list[str], environment: dict[str, str]) -> None:
        """If it is wanting, has a process of its own make it, for which nobody waits."""
        with contextlib.suppress(OSError):
            if self._is_whole():
                return
            if self._record.exists():
                state = self._record.stat()
                if state.st_size > 0 or time.time() - state.st_mtime > _RETRY_SECONDS:
                    self._record.unlink()
            # Of several commands that end at once, one gets past this.
            self._record.touch(exist_ok=False)
            subprocess.Popen(
                [sys.executable, "-I", __file__, self._path, *jvm],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )

    def make(self, jvm: list[str]) -> None:
        self._forget_others()
        draft = self._path.with_suffix(f".{os.getpid()}.new")
        try:
            command = [*jvm, f"-XX:ArchiveClassesAtExit={draft}", "tensorlogit.cli.SampleCommands"]
            subprocess.run(command, cwd=draft.parent, check=True, timeout=_LIMIT_SECONDS)
            size = draft.stat().st_size
            draft.replace(self._path)
            self._record.write_bytes(b"%d" % size)
        finally:
            draft.unlink(missing_ok=True)

    def _forget_others(self) -> None:
        folder = self._path.parent
        records = sorted(folder.glob("classes-*.size"), key=lambda record: -record.stat().st_mtime)
        for record in records[_KEPT:]:
            for file in folder.glob(f"{record.stem}.*"):
                file.unlink(missing_ok=True)


def _states(class_path: str) -> list[tuple[str, int, int]]:
    """All that the JVM compares before it accepts an archive."""
    states = []
    for entry in map(Path, class_path.split(os.pathsep)):
        for file in entry.parent.glob("*.jar") if entry.name == "*" else [entry]:
            if file.is_file():
                state = file.stat()
                states.append((str(file), state.st_size, state.st_mtime_ns))
    return states


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(19)
    Archive(Path(sys.argv[1])).make(sys.argv[2:])
