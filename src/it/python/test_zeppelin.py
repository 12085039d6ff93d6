"""The notes, through Zeppelin's own SparkInterpreter on Spark 3.5."""

import json
import os
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

from harness import QUICK_JVM, ROOT, SPARK_3_5, run

NOTES = sorted((ROOT / "notebooks").glob("*.zpln"))
START, MLLIB, PAPER, TUNE = "2TLSTART1", "2TLMLLIB2", "2TLPAPER3", "2TLTUNE04"
FORM = "Choose a method and an order"
CHOICES = [
    ("basic", "1"),
    ("accelerated", "3"),
    ("restarted", "2"),
    ("switching", "3"),
    ("optimal-adaptive", "2"),
]
HOSTILE = r"""%spark
locally { // The interpreter would echo a top-level value, and escapes nothing.
val names = Array("%html <b>", "\"a\tb", "c\n%html <b>")
val named = spark.range(0, 500).select(
  (rand(9) < 0.5).cast("double").as("label") +: names.indices.map(j => randn(j).as("x" + j)): _*)
val vectors = new org.apache.spark.ml.feature.VectorAssembler().
  setInputCols(Array("x0", "x1", "x2")).setOutputCol("v").transform(named)
val group = new org.apache.spark.ml.attribute.AttributeGroup("features", names.map(name =>
  org.apache.spark.ml.attribute.NumericAttribute.defaultAttr.withName(name):
    org.apache.spark.ml.attribute.Attribute))
val odd = FitReport.of(new TensorLogisticRegression().setInference(true).
  fit(vectors.select(col("label"), col("v").as("features", group.toMetadata))))
println(Notebook.table(odd))
println(Notebook.html(odd))
}
"""

Results = dict[tuple[str, str], Any]


def spark_paragraphs(note: Path) -> list[Any]:
    paragraphs = json.loads(note.read_text())["paragraphs"]
    return [paragraph for paragraph in paragraphs if not paragraph["text"].startswith("%md\n")]


def extra_note(path: Path) -> Path:
    """The form's paragraph with other choices, and a fit whose names hold directives."""
    form = next(p for note in NOTES for p in spark_paragraphs(note) if p["title"] == FORM)
    paragraphs = [
        {**form, "title": method, "settings": {"params": {"method": method, "order": order}}}
        for method, order in CHOICES
    ]
    paragraphs.append({"title": "names", "text": HOSTILE, "settings": {}})
    path.write_text(json.dumps({"id": "extra", "paragraphs": paragraphs}))
    return path


@pytest.fixture(scope="module")
def results(tmp_path_factory: pytest.TempPathFactory) -> Results:
    folder = tmp_path_factory.mktemp("notes")
    project, listing = ROOT / "src/it/zeppelin", folder / "classpath"
    goal = ["dependency:build-classpath", f"-Dmdep.outputFile={listing}"]
    run(["mvn", "--batch-mode", "--file", project, *goal], folder)
    zeppelin = listing.read_text()
    classpath = f"{zeppelin}{os.pathsep}{SPARK_3_5.home}/jars/*"
    run(["javac", "-proc:none", "-cp", classpath, "-d", "out", project / "RunNotes.java"], folder)
    run(["jar", "--create", "--file", "runner.jar", "-C", "out", "."], folder)
    settings = {
        "spark.jars": str(SPARK_3_5.jar),
        "spark.driver.extraClassPath": zeppelin,
        "spark.driver.extraJavaOptions": f"{QUICK_JVM} -Dfile.encoding=UTF-8",
    }
    submit = ["env", "-u", "ZEPPELIN_HOME", *SPARK_3_5.submit("local[2]", settings)]
    notes = [*NOTES, extra_note(folder / "extra.zpln")]
    run([*submit, "--class", "RunNotes", "runner.jar", "results.json", *notes], folder)
    return {(r["note"], r["title"]): r for r in json.loads((folder / "results.json").read_text())}


def shown(result: Any, kind: str) -> list[str]:
    return [message["data"] for message in result["messages"] if message["type"] == kind]


def table(result: Any) -> list[dict[str, str]]:
    (text,) = shown(result, "TABLE")
    header, *rows = (line.split("\t") for line in text.strip("\n").split("\n"))
    return [dict(zip(header, row, strict=True)) for row in rows]


def chart_labels(result: Any) -> list[str]:
    (svg,) = shown(result, "HTML")
    return [text.text or "" for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_every_spark_paragraph_succeeds(results: Results) -> None:
    assert len(NOTES) == 4
    for note in NOTES:
        note_id = json.loads(note.read_text())["id"]
        assert note.stem.endswith(f"_{note_id}")
        assert all((note_id, p["title"]) in results for p in spark_paragraphs(note))
    for key, result in results.items():
        assert result["code"] == "SUCCESS", (key, shown(result, "TEXT"))


def test_getting_started_finds_the_planted_coefficients(results: Results) -> None:
    rows = {row["Term"]: row for row in table(results[START, "Coefficients"])}
    for term, planted in {"age": -0.03, "bill": 0.01, "calls": 0.4}.items():
        assert abs(float(rows[term]["Estimate"]) - planted) < 4 * float(rows[term]["Std. Error"])
        assert rows[term]["Signif."] == "***"


def test_getting_started_plots_and_predicts(results: Results) -> None:
    (page,) = shown(results[START, "The verdict and plots"], "HTML")
    assert "Converged" in page and "<svg" in page
    assert "|prediction|" in "".join(shown(results[START, "Predict"], "TEXT"))
    labels = chart_labels(results[START, "ROC curve on the test rows"])
    assert any(label.startswith("AUC 0.7") for label in labels)


def test_side_by_side_reaches_a_lower_objective_sooner(results: Results) -> None:
    mllib, ours = table(results[MLLIB, "Cost and objective"])
    assert 0 <= float(mllib["Objective"]) - float(ours["Objective"]) < 1e-3
    assert int(ours["Iterations"]) < int(mllib["Iterations"])
    assert {"MLlib", "tensorlogit"} <= set(chart_labels(results[MLLIB, "Convergence"]))
    assert "Separated" in "".join(shown(results[MLLIB, "Data with no optimum"], "TEXT"))


def test_forms_choose_the_method_and_order(results: Results) -> None:
    assert results[PAPER, FORM]["forms"] == ["method", "order"]
    assert "optimal, order 2" in chart_labels(results[PAPER, FORM])
    for method, order in CHOICES:
        assert f"{method}, order {order}" in chart_labels(results["extra", method])


def test_no_order_of_the_optimal_method_passes_the_optimum(results: Results) -> None:
    *optimal, default = table(results[PAPER, "The optimal method at each order"])
    assert [row["Order"] for row in optimal] == ["1", "2", "3"]
    assert default["Status"] == "converged"
    for row in optimal:
        assert -1e-10 < float(row["Objective"]) - float(default["Objective"]) < 0.05


def test_cross_validation_finds_the_features_that_matter(results: Results) -> None:
    (page,) = shown(results[TUNE, "The validation curve and the paths"], "HTML")
    assert "Validation curve" in page and "Paths of the largest coefficients" in page
    candidates = table(results[TUNE, "Every candidate"])
    (chosen,) = (row for row in candidates if row["Remark"] == "chosen")
    assert len(candidates) >= 20
    assert chosen["logLoss"] == min(row["logLoss"] for row in candidates)
    best, smaller = table(results[TUNE, "A smaller model that is nearly as good"])
    assert 5 <= int(smaller["Non-zeros"]) < int(best["Non-zeros"])


def test_names_stay_text(results: Results) -> None:
    result = results["extra", "names"]
    terms = [row["Term"] for row in table(result)]
    assert terms == ["(intercept)", "'%html <b>", "'\"a\\tb", "c\\n%html <b>"]
    (page,) = shown(result, "HTML")
    assert "&lt;b&gt;" in page and "<b>" not in page
