package tensorlogit.evaluation;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import tensorlogit.input.TrainingData;
import tensorlogit.input.cells.Words;
import tensorlogit.input.columns.SideColumn;

/**
 * A split of labelled rows that holds out the same share of each class. It needs no shuffle, and
 * every scan of the same files splits them alike.
 *
 * @param share between 0 and 1
 */
public record Holdout(double share, long seed, Unit unit) implements Serializable {
  /** What is drawn. */
  public enum Unit {
    ROW_OF_CLASS,
    ROW,
    CLUSTER
  }

  public Holdout(double share, long seed) {
    this(share, seed, Unit.ROW_OF_CLASS);
  }

  /** Counts and shares have no classes, and a cluster must not be seen on both sides. */
  public Holdout suitedTo(TrainingData data) {
    return !data.column(SideColumn.CLUSTER).isEmpty()
        ? new Holdout(share, seed, Unit.CLUSTER)
        : data.encoding().hasNumericLabel() ? new Holdout(share, seed, Unit.ROW) : this;
  }

  /** Of rows whose first column is the label. */
  public Dataset<Row> training(Dataset<Row> all) {
    return side(all, false);
  }

  public Dataset<Row> heldOut(Dataset<Row> all) {
    return side(all, true);
  }

  /** A sentence on the classes that have rows on only one side, if any has. */
  public static Optional<String> warning(Metrics training, Metrics heldOut, List<String> classes) {
    List<String> parted =
        IntStream.range(0, classes.size())
            .filter(k -> has(training, k) != has(heldOut, k))
            .mapToObj(classes::get)
            .toList();
    return parted.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Only one side of the split has rows of %s, so the held-out figures do not tell how well that is predicted: change --holdout, or merge rare classes."
                .formatted(Words.quoteAll(parted)));
  }

  private static boolean has(Metrics side, int label) {
    return Arrays.stream(side.confusion()[label]).sum() > 0;
  }

  private Dataset<Row> side(Dataset<Row> all, boolean heldOut) {
    if (unit == Unit.CLUSTER) {
      Column draw =
          functions.xxhash64(functions.col(SideColumn.CLUSTER.word()), functions.lit(seed));
      return all.filter(draw.divide(0x1p64).plus(0.5).lt(share).equalTo(heldOut));
    }
    JavaRDD<Row> rows =
        all.javaRDD()
            .mapPartitionsWithIndex((partition, part) -> side(partition, part, heldOut), true);
    return all.sparkSession().createDataFrame(rows, all.schema());
  }

  private Iterator<Row> side(int partition, Iterator<Row> rows, boolean heldOut) {
    SplittableRandom random =
        new SplittableRandom(~new SplittableRandom(seed).nextLong() + partition).split();
    Map<Double, Draw> draws = new HashMap<>();
    boolean wantsDrawn = heldOut == (share <= 0.5);
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false)
        .filter(
            row ->
                wantsDrawn
                    == draws
                        .computeIfAbsent(
                            unit == Unit.ROW ? 0 : row.getDouble(0),
                            label -> new Draw(Math.min(share, 1 - share), random))
                        .takesNext())
        .iterator();
  }

  /** Takes one row at random from each run of 1 / share. */
  private static final class Draw {
    private final double share;
    private final SplittableRandom random;
    private long seen;
    private long taken;
    private double due;

    Draw(double share, SplittableRandom random) {
      this.share = share;
      this.random = random;
      due = random.nextDouble() / share;
    }

    boolean takesNext() {
      boolean takes = ++seen > due;
      if (takes) {
        due = (++taken + random.nextDouble()) / share;
      }
      return takes;
    }
  }
}
