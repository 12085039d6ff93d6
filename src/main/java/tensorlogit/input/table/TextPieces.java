package tensorlogit.input.table;

import java.io.EOFException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.text.LineReader;
import tensorlogit.input.text.TextStream;

/**
 * Text files, cut into pieces for tasks.
 *
 * @param typed the path as the user gave it
 * @param single whether that path is one file
 */
record TextPieces(
    JavaSparkContext context,
    String typed,
    boolean single,
    List<Piece> pieces,
    Opener opener,
    int partitions) {

  /** Below this a task costs more than it saves; Spark's own readers use the same figure. */
  private static final String LEAST_BYTES = "4m";

  private static final String MOST_BYTES = "128m";

  /** The rows that begin in a range of bytes. A file's last piece ends at the greatest long. */
  record Piece(String file, long start, long end) implements Serializable {}

  /** What a task needs to open a piece. */
  record Opener(SerializableConfiguration hadoop, @Nullable String charset)
      implements Serializable {
    /** A reader at the first line that begins in the piece or after it. */
    LineReader open(Piece piece) throws IOException {
      Charset declared = charset == null ? null : Charset.forName(charset);
      Path path = new Path(piece.file());
      FileSystem system = FilePaths.system(hadoop.value(), path);
      if (piece.start() == 0) {
        return new LineReader(TextStream.open(system, path, declared), 0);
      }
      // From one byte earlier, because that byte tells whether a line begins at the start.
      long before = piece.start() - 1;
      LineReader reader = new LineReader(TextStream.openAt(system, path, declared, before), before);
      try {
        reader.skipRestOfLine();
        return reader;
      } catch (IOException e) {
        reader.close();
        throw e;
      }
    }
  }

  /** Sizes the pieces by the two settings with which Spark sizes its own. */
  static TextPieces of(
      SparkSession spark,
      String typed,
      boolean single,
      List<FileStatus> files,
      @Nullable Charset charset)
      throws IOException {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Configuration hadoop = context.hadoopConfiguration();
    long total = files.stream().mapToLong(FileStatus::getLen).sum();
    long least = bytes(spark, "spark.sql.files.openCostInBytes", LEAST_BYTES);
    long most = bytes(spark, "spark.sql.files.maxPartitionBytes", MOST_BYTES);
    long size =
        Math.max(1, Math.min(most, Math.max(least, total / context.defaultParallelism() + 1)));
    List<Piece> pieces = new ArrayList<>();
    for (FileStatus file : files) {
      long length = file.getLen();
      long count =
          length > size && isSplittable(hadoop, file, charset) ? (length - 1) / size + 1 : 1;
      for (long i = 0; i < count; i++) {
        long end = i == count - 1 ? Long.MAX_VALUE : length / count * (i + 1);
        pieces.add(new Piece(file.getPath().toString(), length / count * i, end));
      }
    }
    int partitions =
        (int) Math.min(pieces.size(), Math.max(context.defaultParallelism(), 2 * total / size + 1));
    Opener opener =
        new Opener(new SerializableConfiguration(hadoop), charset == null ? null : charset.name());
    return new TextPieces(context, typed, single, pieces, opener, partitions);
  }

  private static long bytes(SparkSession spark, String setting, String usual) {
    return JavaUtils.byteStringAsBytes(spark.conf().get(setting, usual));
  }

  private static boolean isSplittable(
      Configuration hadoop, FileStatus file, @Nullable Charset charset) throws IOException {
    TextStream stream =
        TextStream.open(FilePaths.system(hadoop, file.getPath()), file.getPath(), charset);
    stream.bytes().close();
    return stream.splittable();
  }

  JavaRDD<Piece> distribute(List<Piece> some) {
    return context.parallelize(new ArrayList<>(some), Math.min(partitions, some.size()));
  }

  /** A file's name in messages. */
  String display(String file) {
    return single ? typed : file.replaceFirst("^file:", "");
  }

  static String reason(IOException failure) {
    return failure instanceof EOFException
        ? "the file is cut short."
        : String.valueOf(failure.getMessage());
  }
}
