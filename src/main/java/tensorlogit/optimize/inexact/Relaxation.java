package tensorlogit.optimize.inexact;

/** A Hessian H whose single coordinates are cheap to move: all of them cost about a product. */
public interface Relaxation {
  /** Every coordinate once, in small groups. H is nearly singular within some, but not between. */
  int[][] groups();

  /** H's entry for two different coordinates. */
  double coupling(int j, int other);

  /** Starts a new move. Any product by the model ends it. */
  void begin();

  /** One entry of H times the move. */
  double product(int j);

  void move(int j, double by);
}
