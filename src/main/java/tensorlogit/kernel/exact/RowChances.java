package tensorlogit.kernel.exact;

import tensorlogit.linalg.BigFloat;

/**
 * One row's loss and class probabilities at a point. A rival whose weighted probability is near the
 * end of the doubles' range is <em>hidden</em>: it gets 0, which costs less than any bound shows.
 */
final class RowChances {
  static final double LEAST_VISIBLE = 1e-280;

  final ExactMargins margins;
  final double[] p;

  /** The likeliest class. */
  int top;

  double loss;

  RowChances(ExactRows rows, BigFloat[] point) {
    margins = ExactMargins.atPoint(rows, point);
    p = new double[rows.classes()];
  }

  void load(ExactRows.Cursor row) {
    margins.load(row);
    double[] ahead = margins.ahead;
    top = row.own;
    for (int k = 0; k < p.length; k++) {
      top = ahead[k] > ahead[top] ? k : top;
    }
    double others = 0;
    for (int k = 0; k < p.length; k++) {
      p[k] = k == top ? 1 : StrictMath.exp(ahead[k] - ahead[top]);
      others += k == top ? 0 : p[k];
    }
    loss = ahead[top] + StrictMath.log1p(others);
    double least = LEAST_VISIBLE / Math.max(LEAST_VISIBLE, row.weight);
    for (int k = 0; k < p.length; k++) {
      // The row's own class is never hidden, or a step could take it below 0 unseen.
      p[k] = p[k] >= least ? p[k] / (1 + others) : k == row.own ? least : 0;
    }
  }
}
