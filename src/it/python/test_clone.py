"""A new user's first minutes: a clone of HEAD, an empty Maven repository, the README."""

import re
from pathlib import Path

from archives import starts_from_archive, survives_damage
from harness import ROOT, run


def test_the_readmes_first_command_fits_and_reports(tmp_path: Path) -> None:
    clone, repository = tmp_path / "tensorlogit", tmp_path / "repository"
    run(["git", "clone", ROOT, clone], tmp_path)
    readme = (clone / "README.md").read_text().replace("\\\n", " ")
    command = re.findall(r"^ *(scripts/tensorlogit train .*)$", readme, re.MULTILINE)[0]
    maven = f"MAVEN_OPTS=-Dmaven.repo.local={repository}"
    assert "Converged" in run(["env", maven, "bash", "-c", command], clone)
    assert (repository / "org/apache/spark").is_dir()
    (page,) = re.findall(r"--report (\S+)", command)
    assert "ROC curve" in (clone / page).read_text()

    script = [clone / "scripts/tensorlogit"]
    (archive,) = clone.glob("target/launcher/build-*/*.jsa")
    survives_damage(script, archive, tmp_path)
    assert starts_from_archive(script, tmp_path), "one that is cut short is made anew"
