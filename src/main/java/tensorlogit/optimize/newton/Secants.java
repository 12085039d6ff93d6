package tensorlogit.optimize.newton;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import tensorlogit.linalg.Vec;

/** The latest steps s and gradient changes y, which correct an inverse Hessian by BFGS updates. */
public final class Secants {
  private record Pair(double[] s, double[] y, double curvature) {}

  private final int capacity;

  /** Newest first. */
  private final Deque<Pair> pairs = new ArrayDeque<>();

  public Secants(int capacity) {
    this.capacity = capacity;
  }

  public boolean isEmpty() {
    return pairs.isEmpty();
  }

  public void clear() {
    pairs.clear();
  }

  /** Skips a pair that shows no curvature, which would make the update indefinite. */
  public void add(double[] s, double[] y) {
    double curvature = Vec.dot(s, y);
    if (curvature > 0) {
      if (pairs.size() == capacity) {
        pairs.removeLast();
      }
      pairs.addFirst(new Pair(s, y, curvature));
    }
  }

  /** The factor that makes {@code inverse} agree with the newest pair. */
  public double scaleFor(UnaryOperator<double[]> inverse) {
    Pair newest = pairs.getFirst();
    return newest.curvature() / Vec.dot(newest.y(), inverse.apply(newest.y()));
  }

  /** Nocedal's two-loop recursion: the corrected inverse, times g. */
  public double[] solve(double[] g, UnaryOperator<double[]> inverse) {
    return solve(g, inverse, new int[0]);
  }

  /** The same, for the Hessian without the rows and columns {@code held}, where g is zero. */
  public double[] solve(double[] g, UnaryOperator<double[]> inverse, int[] held) {
    List<Pair> used = new ArrayList<>();
    double[] shares = new double[pairs.size()];
    double[] q = g.clone();
    for (Pair pair : pairs) {
      double curvature = pair.curvature();
      for (int j : held) {
        curvature -= pair.s()[j] * pair.y()[j];
      }
      if (curvature > 1e-3 * pair.curvature()) {
        shares[used.size()] = Vec.dot(pair.s(), q) / curvature;
        addOutside(q, -shares[used.size()], pair.y(), held);
        used.add(new Pair(pair.s(), pair.y(), curvature));
      }
    }
    q = inverse.apply(q);
    for (int i = used.size() - 1; i >= 0; i--) {
      Pair pair = used.get(i);
      addOutside(q, shares[i] - Vec.dot(pair.y(), q) / pair.curvature(), pair.s(), held);
    }
    return q;
  }

  private static void addOutside(double[] target, double factor, double[] vector, int[] held) {
    Vec.addScaled(target, factor, vector);
    for (int j : held) {
      target[j] = 0;
    }
  }
}
