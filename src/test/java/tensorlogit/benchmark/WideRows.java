package tensorlogit.benchmark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vectors;
import tensorlogit.testing.Rows;

/** Wide sparse data as users have it. Each is the same on every run, and needs no Spark session. */
public final class WideRows {
  /** Four families of identifiers, each from its finest level up; a level implies the next. */
  private static final int[][] LEVELS = {
    {60_000, 8_000, 1_000, 100}, // creative, campaign, advertiser, industry
    {100_000, 5_000, 500, 25}, // page, site, publisher, category
    {300_000, 3_000, 200, 20}, // user, city, region, country
    {4_000, 400, 40, 4} // build, model, maker, kind of device
  };

  private static final double IDENTIFIER_TAIL = 1.15;
  private static final int CLASSES = 20;
  private static final int WORDS = 140_000;
  private static final int TOPIC_WORDS = 3_000;

  private WideRows() {}

  /** A CSV file of identifiers with the label first, and a column for every level. */
  public static Rows oneHot(Path file) {
    Map<String, Integer> columns = new HashMap<>();
    Rows rows =
        identifiers(
            file,
            Integer.MAX_VALUE,
            term -> columns.merge(term, columns.size(), (old, next) -> old));
    return rows.mapVectors(
        x -> Vectors.sparse(columns.size(), x.toSparse().indices(), x.toSparse().values()));
  }

  /** The same, with each "name=value" hashed by Spark's function to 2^bits columns. */
  public static Rows hashed(Path file, int bits) {
    return identifiers(file, 1 << bits, new HashingTF().setNumFeatures(1 << bits)::indexOf);
  }

  private static Rows identifiers(Path file, int width, ToIntFunction<String> column) {
    List<String[]> lines;
    try {
      lines = Files.readAllLines(file).stream().map(line -> line.split(",", -1)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String[] names = lines.get(0);
    List<Rows.Example> examples = new ArrayList<>();
    for (String[] cells : lines.subList(1, lines.size())) {
      int[] columns =
          IntStream.range(1, names.length)
              .map(j -> column.applyAsInt(names[j] + "=" + cells[j]))
              .toArray();
      examples.add(new Rows.Example(Double.parseDouble(cells[0]), 1, counts(width, columns)));
    }
    return new Rows(examples);
  }

  /**
   * Made-up clicks: 16 nested, long-tailed identifiers hashed to 2^bits columns, each level with an
   * effect of its own, and a rare positive class. Fewer rows are the first of more.
   */
  public static Rows clicks(int rows, int bits) {
    SplittableRandom random = new SplittableRandom(1);
    List<Identifier> finest = new ArrayList<>();
    for (int family = 0; family < LEVELS.length; family++) {
      Identifier parent = null;
      for (int level = LEVELS[family].length - 1; level >= 0; level--) {
        parent = Identifier.of(LEVELS[family][level], parent, bits, random);
      }
      finest.add(parent);
    }
    List<Rows.Example> examples = new ArrayList<>();
    for (int i = 0; i < rows; i++) {
      IntStream.Builder columns = IntStream.builder();
      double margin = -4;
      for (Identifier family : finest) {
        int value = family.popularity().draw(random);
        for (Identifier at = family; at != null; at = at.parent()) {
          columns.add(at.columns()[value]);
          margin += at.effects()[value];
          value = at.parentValues()[value];
        }
      }
      double label = random.nextDouble() * (1 + Math.exp(-margin)) < 1 ? 1 : 0;
      examples.add(new Rows.Example(label, 1, counts(1 << bits, columns.build().toArray())));
    }
    return new Rows(examples);
  }

  /** The arrays have an entry for each value. {@code parent} is null at the top of a family. */
  private record Identifier(
      Zipf popularity, int[] columns, double[] effects, Identifier parent, int[] parentValues) {

    static Identifier of(int size, Identifier parent, int bits, SplittableRandom random) {
      return new Identifier(
          new Zipf(size, 1, IDENTIFIER_TAIL),
          IntStream.range(0, size).map(value -> random.nextInt() >>> (32 - bits)).toArray(),
          IntStream.range(0, size).mapToDouble(value -> 0.3 * random.nextGaussian()).toArray(),
          parent,
          IntStream.range(0, size)
              .map(value -> parent == null ? 0 : parent.popularity().draw(random))
              .toArray());
    }
  }

  /**
   * Made-up documents of 20 classes, in five groups of related ones, over the words that occur:
   * about 60,000 in 15,000 documents. Lengths are long-tailed, words come in bursts, and one label
   * in twenty is wrong. A value is a count times the inverse document frequency, as Spark's {@code
   * IDF} gives it.
   */
  public static Rows text(int documents) {
    SplittableRandom random = new SplittableRandom(2);
    Zipf language = new Zipf(WORDS, 10, 1.4);
    Zipf topic = new Zipf(TOPIC_WORDS, 1, 0.9);
    int[][] topics = new int[CLASSES + CLASSES / 4][];
    Arrays.setAll(topics, t -> random.ints(TOPIC_WORDS, 100, WORDS / 4).toArray());
    int[] documentsWith = new int[WORDS];
    List<Rows.Example> examples = new ArrayList<>();
    for (int i = 0; i < documents; i++) {
      int subject = random.nextInt(CLASSES);
      int[] aside = topics[random.nextInt(CLASSES)];
      int[] words = new int[5 + (int) Math.exp(4.9 + 0.9 * random.nextGaussian())];
      for (int n = 0; n < words.length; n++) {
        double source = random.nextDouble();
        if (source < 0.12) {
          int[] from =
              source < 0.04
                  ? topics[subject]
                  : source < 0.1 ? topics[CLASSES + subject / 4] : aside;
          words[n] = from[topic.draw(random)];
        } else {
          words[n] = source < 0.35 && n > 0 ? words[random.nextInt(n)] : language.draw(random);
        }
      }
      SparseVector x = counts(WORDS, words);
      Arrays.stream(x.indices()).forEach(word -> documentsWith[word]++);
      examples.add(
          new Rows.Example(random.nextInt(20) == 0 ? random.nextInt(CLASSES) : subject, 1, x));
    }
    int[] vocabulary = IntStream.range(0, WORDS).filter(word -> documentsWith[word] > 0).toArray();
    return new Rows(examples)
        .mapVectors(
            vector -> {
              SparseVector x = (SparseVector) vector;
              double[] values = new double[x.indices().length];
              Arrays.setAll(
                  values,
                  e ->
                      x.values()[e]
                          * Math.log((documents + 1.0) / (documentsWith[x.indices()[e]] + 1)));
              int[] columns =
                  Arrays.stream(x.indices())
                      .map(word -> Arrays.binarySearch(vocabulary, word))
                      .toArray();
              return Vectors.sparse(vocabulary.length, columns, values);
            });
  }

  /** How often each column is named. Sorts the array. */
  private static SparseVector counts(int width, int[] columns) {
    Arrays.sort(columns);
    double[] counts = new double[columns.length];
    int distinct = 0;
    for (int column : columns) {
      if (distinct == 0 || columns[distinct - 1] != column) {
        columns[distinct++] = column;
      }
      counts[distinct - 1]++;
    }
    return new SparseVector(
        width, Arrays.copyOf(columns, distinct), Arrays.copyOf(counts, distinct));
  }
}
