package tensorlogit.experiments;

import static tensorlogit.logistic.spec.SolverMethod.ACCELERATED;
import static tensorlogit.logistic.spec.SolverMethod.BASIC;
import static tensorlogit.logistic.spec.SolverMethod.OPTIMAL;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.LabeledPoint;
import tensorlogit.logistic.spec.SolverMethod;
import tensorlogit.optimize.Lipschitz;
import tensorlogit.optimize.Minimizer;
import tensorlogit.optimize.Optimum;
import tensorlogit.optimize.Status;
import tensorlogit.optimize.TensorMethod;
import tensorlogit.optimize.TensorStep;

/** The paper's four figures. Every run starts from 0, with a fixed and valid M_p. */
public final class Figures {
  public static final int COUNT = 4;

  /** The paper's target on the hard function. */
  private static final double TARGET = 1e-15;

  private static final int HARD_ITERATIONS = 20_000;
  private static final int LOGISTIC_ITERATIONS = 1000;

  /** The paper stops at m = 50, where its lower bound ends. Going on shows what happens next. */
  private static final int FIGURE_3_ITERATIONS = 500;

  private static final String RELATIVE_GAP = "(f − f*) / (f(0) − f*)";
  private static final String LOSS_GAP = "mean loss − its infimum";

  private final Map<PublicData, List<LabeledPoint>> data;
  private final int cap;
  private final Consumer<Curve> listener;

  /**
   * Nothing runs until a figure is made.
   *
   * @param data a panel whose data set is absent is left out
   * @param cap lowers each figure's own limit on iterations
   * @param listener hears of each run as it ends
   */
  public Figures(Map<PublicData, List<LabeledPoint>> data, int cap, Consumer<Curve> listener) {
    this.data = data;
    this.cap = cap;
    this.listener = listener;
  }

  public List<Panel> make(int figure) {
    return switch (figure) {
      case 1 -> List.of(hardFamily("a", ACCELERATED), hardFamily("b", OPTIMAL));
      case 2 -> logisticLoss();
      case 3 -> List.of(ordersOnHardFunction());
      case 4 -> ordersOnCovertype();
      default -> throw new IllegalArgumentException("The paper has no figure " + figure + ".");
    };
  }

  private Panel hardFamily(String letter, SolverMethod method) {
    int limit = Math.min(cap, HARD_ITERATIONS);
    List<Curve> curves =
        IntStream.of(5, 10, 15, 20, 25)
            .mapToObj(n -> onHard(new HardFunction(n, n, 3), method, limit))
            .toList();
    return panel(
        1,
        letter,
        method.label() + ", order 3, on the hard function",
        RELATIVE_GAP,
        true,
        limit,
        curves);
  }

  private List<Panel> logisticLoss() {
    List<Panel> panels = new ArrayList<>();
    panels.add(logistic("a", "synthetic-10", synthetic(10, 100)));
    panels.add(logistic("b", "synthetic-100", synthetic(100, 1000)));
    rowsOf(PublicData.MUSHROOMS).ifPresent(rows -> panels.add(logistic("c", "mushrooms", rows)));
    rowsOf(PublicData.A9A).ifPresent(rows -> panels.add(logistic("d", "a9a", rows)));
    return panels;
  }

  private static List<LabeledPoint> synthetic(int features, int rows) {
    return LongStream.range(0, rows).mapToObj(SyntheticData.paper(features, 1)::row).toList();
  }

  private Panel logistic(String letter, String name, List<LabeledPoint> rows) {
    int limit = Math.min(cap, LOGISTIC_ITERATIONS);
    LogisticProblem problem = new LogisticProblem(rows, false);
    List<Curve> curves =
        Stream.of(ACCELERATED, OPTIMAL)
            .map(method -> heard(problem.run(name, method, 3, true, limit)))
            .toList();
    String title = "%s, %s rows × %s".formatted(name, rows.size(), rows.get(0).features().size());
    return panel(2, letter, title, LOSS_GAP, true, limit, curves);
  }

  private Panel ordersOnHardFunction() {
    int limit = Math.min(cap, FIGURE_3_ITERATIONS);
    List<Curve> curves =
        bothOrders((method, p) -> onHard(new HardFunction(100, 50, p), method, limit));
    return panel(3, "", "the hard function, n = 100, m = 50", RELATIVE_GAP, true, limit, curves);
  }

  /** In both norms, because the features' raw units make the Euclidean constants enormous. */
  private List<Panel> ordersOnCovertype() {
    int limit = Math.min(cap, LOGISTIC_ITERATIONS);
    List<Panel> panels = new ArrayList<>();
    for (List<LabeledPoint> rows : rowsOf(PublicData.COVERTYPE).stream().toList()) {
      LogisticProblem problem = new LogisticProblem(rows, true);
      for (boolean euclidean : new boolean[] {false, true}) {
        String name = euclidean ? "covertype-euclidean" : "covertype";
        List<Curve> curves =
            bothOrders((method, p) -> heard(problem.run(name, method, p, euclidean, limit)));
        String title = euclidean ? "Covertype, Euclidean norm" : "Covertype, norm of B";
        panels.add(panel(4, euclidean ? "b" : "a", title, LOSS_GAP, euclidean, limit, curves));
      }
    }
    return panels;
  }

  private static List<Curve> bothOrders(BiFunction<SolverMethod, Integer, Curve> run) {
    return List.of(
        run.apply(BASIC, 2),
        run.apply(BASIC, 3),
        run.apply(ACCELERATED, 2),
        run.apply(ACCELERATED, 3));
  }

  private Optional<List<LabeledPoint>> rowsOf(PublicData set) {
    return Optional.ofNullable(data.get(set));
  }

  private Curve onHard(HardFunction f, SolverMethod name, int limit) {
    TensorStep step = TensorStep.ofOrder(f.p());
    Lipschitz m = Lipschitz.fixed(f.lipschitz());
    TensorMethod method =
        switch (name) {
          case BASIC -> TensorMethod.basic(step, m);
          case ACCELERATED -> TensorMethod.accelerated(step, m);
          default -> TensorMethod.optimal(step, m);
        };
    DoubleStream.Builder gaps = DoubleStream.builder();
    Optimum end =
        new Minimizer()
            .withMaxIterations(limit)
            .withTolerance(0)
            .withVerdict(
                iterate -> {
                  double gap = f.gap(iterate.point()) / -f.minimum();
                  gaps.add(gap);
                  return gap <= TARGET ? Optional.of(Status.CONVERGED) : Optional.empty();
                })
            .minimize(method, f, new double[f.n()]);
    return heard(
        new Curve(
            "hard-" + f.n(),
            name.label(),
            f.p(),
            end.status(),
            Map.of("lipschitz", m.value()),
            end.trace(),
            gaps.build().toArray()));
  }

  private Curve heard(Curve curve) {
    listener.accept(curve);
    return curve;
  }

  private static Panel panel(
      int figure,
      String letter,
      String subject,
      String gap,
      boolean euclidean,
      int limit,
      List<Curve> curves) {
    String setting =
        "%s, fixed valid constants, at most %s iterations from 0."
            .formatted(euclidean ? "Euclidean norm" : "Norm of B = mean of x x'", limit);
    return new Panel(
        String.valueOf(figure),
        "figure" + figure + letter,
        "Figure " + figure + letter + ": " + subject,
        gap,
        setting,
        curves);
  }
}
