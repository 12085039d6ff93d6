package tensorlogit.kernel.exact;

import java.util.Iterator;
import java.util.stream.Stream;
import tensorlogit.kernel.block.Block;
import tensorlogit.kernel.sweep.Pass;
import tensorlogit.kernel.sweep.Sums;
import tensorlogit.linalg.BigFloat;

/**
 * For each class a sum of rows, and for each pair of classes k &lt; l a weighted Gram matrix. The
 * factors of each row are doubles, and nothing else is rounded.
 *
 * @param typical each column's typical size; only {@link Kind#LEVELLED} reads it
 */
public record ExactSumsPass(ExactRows rows, Kind kind, BigFloat[] point, double[] typical)
    implements Pass<ExactSumsPass.Totals> {

  /** Rounding the coefficients may move a lead by this much, and do no harm. */
  private static final double HARMLESS_BLUR = 1e-3;

  /** A lead from which a row gains next to nothing by getting further ahead. */
  private static final double CLEAR_LEAD = 7;

  private static final double SAFE_LEAD = 60;

  public enum Kind {
    /** The gradient and the Hessian of the mean loss. */
    NEWTON,
    /** The Gram matrices of the rivals that are not hidden, each counted once. */
    VISIBLE,
    /** One Gram matrix, of all rows brought to one size: a far row must not decide the rank. */
    LEVELLED,
    /**
     * For the leads that rounding the point to doubles could undo, the least-squares problem of
     * raising each by what it could lose.
     */
    ENDANGERED
  }

  /**
   * The sums.
   *
   * @param visible the pairs of a row and a rival that is not hidden
   * @param hiddenRows the rows with a rival that is
   * @param vectors class after class
   * @param triangles one upper triangle after another, packed by rows
   */
  public record Totals(
      BigFloat loss, long visible, long hiddenRows, BigFloat[] vectors, BigFloat[] triangles)
      implements Pass.Result<Totals> {
    @Override
    public Totals merge(Totals other) {
      return new Totals(
          loss.plus(other.loss),
          visible + other.visible,
          hiddenRows + other.hiddenRows,
          BigFloat.plus(vectors, BigFloat.ONE, other.vectors),
          BigFloat.plus(triangles, BigFloat.ONE, other.triangles));
    }
  }

  private int entries() {
    int pairs = kind == Kind.LEVELLED ? 1 : rows.classes() * (rows.classes() - 1) / 2;
    return pairs * (rows.width() * (rows.width() + 1) / 2);
  }

  @Override
  public Totals sum(Iterator<Block> blocks) {
    Adder adder = new Adder(this);
    rows.forEach(blocks, adder::add);
    return new Totals(
        adder.loss.value(),
        adder.visible,
        adder.hiddenRows,
        ExactSum.values(adder.vectors),
        ExactSum.values(adder.triangles));
  }

  private static final class Adder {
    final ExactSum loss = new ExactSum();
    final ExactSum[] vectors;
    final ExactSum[] triangles;
    long visible;
    long hiddenRows;
    private final ExactSumsPass pass;
    private final int width;
    private final RowChances chances;
    private final Digits[] cells;
    private final Digits factor = new Digits();
    private final Digits product = new Digits();
    private ExactRows.Cursor row = new ExactRows.Cursor(0);

    Adder(ExactSumsPass pass) {
      this.pass = pass;
      width = pass.rows.width();
      chances = new RowChances(pass.rows, pass.point);
      vectors = ExactSum.zeros(pass.rows.classes() * width);
      triangles = ExactSum.zeros(pass.entries());
      cells = Stream.generate(Digits::new).limit(width + 1L).toArray(Digits[]::new);
    }

    void add(ExactRows.Cursor next) {
      row = next;
      chances.load(row);
      loss.addProduct(factor.set(row.weight), cells[width].set(chances.loss));
      int shown = 0;
      for (double p : chances.p) {
        shown += p > 0 ? 1 : 0;
      }
      visible += shown - 1;
      hiddenRows += shown < chances.p.length ? 1 : 0;
      for (int e = 0; e < row.count; e++) {
        cells[e].set(row.values[e]);
      }
      switch (pass.kind) {
        case NEWTON -> addDerivatives();
        case LEVELLED -> addLevelled();
        case VISIBLE, ENDANGERED -> addRivals();
      }
    }

    /** Probability moves from the likeliest class, so that the classes' shares add up exactly. */
    private void addDerivatives() {
      double[] p = chances.p;
      transfer(row.own, chances.top, row.weight);
      for (int k = 0; k < p.length; k++) {
        transfer(chances.top, k, row.weight * p[k]);
        for (int l = k + 1; l < p.length; l++) {
          couple(k, l, row.weight * p[k] * p[l]);
        }
      }
    }

    private void addLevelled() {
      double size = 1;
      for (int e = 0; e < row.count; e++) {
        size = Math.max(size, Math.abs(row.values[e]) / pass.typical[row.places[e]]);
      }
      couple(0, 1, Math.scalb(1.0, Math.max(Double.MIN_EXPONENT, -2 * Math.getExponent(size))));
    }

    private void addRivals() {
      ExactMargins margins = chances.margins;
      for (int k = 0; k < chances.p.length; k++) {
        double blur = Math.ulp(1.0) * (margins.sizes[k] + margins.sizes[row.own]);
        double lead = -margins.ahead[k];
        boolean endangered = blur > HARMLESS_BLUR && lead > CLEAR_LEAD && lead - blur < SAFE_LEAD;
        if (k != row.own && (pass.kind == Kind.VISIBLE ? chances.p[k] > 0 : endangered)) {
          // This outweighs the row's own curvature, yet leaves the ordinary coefficients alone.
          double weight = pass.kind == Kind.VISIBLE ? 1 : 1e-4 / blur;
          couple(Math.min(k, row.own), Math.max(k, row.own), weight);
          transfer(row.own, k, pass.kind == Kind.VISIBLE ? 0 : weight * blur);
        }
      }
    }

    private void transfer(int from, int to, double amount) {
      if (from != to && amount != 0) {
        addRow(from, factor.set(-amount));
        addRow(to, factor.set(amount));
      }
    }

    private void addRow(int k, Digits amount) {
      for (int e = 0; e < row.count; e++) {
        vectors[k * width + row.places[e]].addProduct(amount, cells[e]);
      }
    }

    private void couple(int k, int l, double c) {
      int pair = Sums.rowBase(chances.p.length, k) + l - (k + 1);
      factor.set(c);
      for (int e = 0; e < row.count && c != 0; e++) {
        product.setProduct(factor, cells[e]);
        int base = pair * (width * (width + 1) / 2) + Sums.rowBase(width, row.places[e]);
        for (int f = e; f < row.count; f++) {
          triangles[base + row.places[f]].addProduct(product, cells[f]);
        }
      }
    }
  }

  @Override
  public long resultBytes() {
    return 150L * entries();
  }

  @Override
  public boolean sumsHessian() {
    return true;
  }

  @Override
  public String description() {
    return "exact gradient and Hessian";
  }
}
