package tensorlogit.input.table;

import java.io.EOFException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.formats.Workbook;
import tensorlogit.input.text.LineReader;
import tensorlogit.input.text.TextStream;

/** Text files, cut into pieces for tasks. */
record TextPieces(
    JavaSparkContext context, DataFiles data, List<Piece> pieces, Opener opener, int partitions) {

  /** Below this a task costs more than it saves; Spark's own readers use the same figure. */
  private static final String LEAST_BYTES = "4m";

  private static final String MOST_BYTES = "128m";

  /**
   * The rows that begin in a range of bytes. A file's last piece ends at the greatest long. The
   * partition is what its folders add to each row.
   */
  record Piece(String file, long start, long end, Map<String, String> partition)
      implements Serializable {}

  /** What a task needs to open a piece. */
  record Opener(
      SerializableConfiguration hadoop, @Nullable String charset, @Nullable Workbook workbook)
      implements Serializable {
    TextStream stream(Path path) throws IOException {
      FileSystem system = FilePaths.system(hadoop.value(), path);
      return workbook == null
          ? TextStream.open(system, path, declared())
          : workbook.open(system, path);
    }

    private @Nullable Charset declared() {
      return charset == null ? null : Charset.forName(charset);
    }

    /** A reader at the first line that begins in the piece or after it. */
    LineReader open(Piece piece) throws IOException {

      Path path = new Path(piece.file());
      if (piece.start() == 0) {
        return new LineReader(stream(path), 0);
      }
      // From one byte earlier, because that byte tells whether a line begins at the start.
      long before = piece.start() - 1;
      LineReader reader =
          new LineReader(
              TextStream.openAt(FilePaths.system(hadoop.value(), path), path, declared(), before),
              before);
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
  static TextPieces of(SparkSession spark, DataFiles data, Opener opener) throws IOException {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    List<FileStatus> files = data.files();
    long total = files.stream().mapToLong(FileStatus::getLen).sum();
    long least = bytes(spark, "spark.sql.files.openCostInBytes", LEAST_BYTES);
    long most = bytes(spark, "spark.sql.files.maxPartitionBytes", MOST_BYTES);
    long size =
        Math.max(1, Math.min(most, Math.max(least, total / context.defaultParallelism() + 1)));
    List<Piece> pieces = new ArrayList<>();
    for (FileStatus file : files) {
      long length = file.getLen();
      long count = length > size && isSplittable(opener, file) ? (length - 1) / size + 1 : 1;
      for (long i = 0; i < count; i++) {
        long end = i == count - 1 ? Long.MAX_VALUE : length / count * (i + 1);
        pieces.add(
            new Piece(file.getPath().toString(), length / count * i, end, data.partition(file)));
      }
    }
    int partitions =
        (int) Math.min(pieces.size(), Math.max(context.defaultParallelism(), 2 * total / size + 1));

    return new TextPieces(context, data, pieces, opener, partitions);
  }

  private static long bytes(SparkSession spark, String setting, String usual) {
    return JavaUtils.byteStringAsBytes(spark.conf().get(setting, usual));
  }

  private static boolean isSplittable(Opener opener, FileStatus file) throws IOException {
    if (opener.workbook() != null) {
      return false;
    }
    TextStream stream = opener.stream(file.getPath());
    stream.bytes().close();
    return stream.splittable();
  }

  JavaRDD<Piece> distribute(List<Piece> some) {
    return context.parallelize(new ArrayList<>(some), Math.min(partitions, some.size()));
  }

  static String reason(IOException failure) {
    return failure instanceof EOFException
        ? "the file is cut short."
        : String.valueOf(failure.getMessage());
  }
}
