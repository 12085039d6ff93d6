package tensorlogit.oracle;

/**
 * One row's probabilities, each right to the precision of a double. That is enough to steer by: an
 * error of 1e-16 in a probability costs 1e-32 in the objective, however ill-conditioned the columns
 * are, as long as all that is done with it afterwards is exact.
 *
 * @param top the likeliest class, whose probability is to be taken as 1 less the others'
 * @param surprise -ln of that probability
 */
record RowOdds(int top, double[] p, double surprise) {
  /** Log-odds beyond which a probability counts as 0. */
  static final double HORIZON = 700;

  static RowOdds of(Dyadic[] margins, boolean[] rivals) {
    int top = leader(margins, rivals);
    double[] p = new double[margins.length];
    double others = 0;
    for (int k = 0; k < p.length; k++) {
      if (rivals[k] && k != top) {
        double behind = margins[top].minus(margins[k]).toDouble();
        p[k] = behind > HORIZON ? 0 : Math.exp(-behind);
        others += p[k];
      }
    }
    p[top] = 1;
    for (int k = 0; k < p.length; k++) {
      p[k] /= 1 + others;
    }
    return new RowOdds(top, p, Math.log1p(others));
  }

  static int leader(Dyadic[] values, boolean[] rivals) {
    int top = -1;
    for (int k = 0; k < values.length; k++) {
      if (rivals[k] && (top < 0 || values[k].compareTo(values[top]) > 0)) {
        top = k;
      }
    }
    return top;
  }
}
