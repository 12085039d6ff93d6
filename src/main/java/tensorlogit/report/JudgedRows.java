package tensorlogit.report;

/** The rows behind a {@link Performance}. Not nested in it, on which JDK 17's javadoc fails. */
public enum JudgedRows {
  HOLDOUT("held-out", "the held-out rows", "The model has not seen these rows."),
  FOLDS(
      "cross-validated",
      "the held-out folds",
      "Each row is judged by the model of the other folds. The penalty was chosen on the same rows, so the figures flatter it a little."),
  TRAINING(
      "training",
      "the training rows",
      "A model usually does less well on new rows than on those it has seen.");

  final String label;
  final String heading;
  final String note;

  JudgedRows(String label, String heading, String note) {
    this.label = label;
    this.heading = heading;
    this.note = note;
  }
}
