"""What both launchers must do with their archive of classes."""

from pathlib import Path

from harness import Command, run


def starts_from_archive(launcher: Command, folder: Path) -> bool:
    """Runs a command, which must succeed in silence either way."""
    log = "TENSORLOGIT_JAVA_OPTS=-Xlog:class+load:file=classes.log::filecount=0"
    (line,) = run(["env", log, *launcher, "--version"], folder).splitlines()
    assert line.startswith("tensorlogit ")
    assert (folder / "stderr").read_text() == ""
    return "tensorlogit.cli.Main source: shared objects" in (folder / "classes.log").read_text()


def survives_damage(launcher: Command, archive: Path, folder: Path) -> None:
    """Damages the archive without changing its size, so that only the JVM can notice."""
    assert starts_from_archive(launcher, folder)
    archive.chmod(0o600)
    whole = archive.read_bytes()
    half = len(whole) // 2
    for damaged in (whole[:half].ljust(len(whole), b"\0"), b"other".ljust(len(whole), b"?")):
        archive.write_bytes(damaged)
        assert not starts_from_archive(launcher, folder)
    archive.write_bytes(whole[:half])
