package tensorlogit.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.TextOutputFormat;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** Writes distributed lines as one file. */
final class JoinedText {
  private JoinedText() {}

  /**
   * Tasks write their parts side by side, and the driver streams them into one file.
   *
   * @param header whole lines, with their line ends
   * @param file a draft of an {@link Output}, whose folder is free for the parts
   */
  static void write(
      String header, JavaRDD<String> lines, FileSystem system, Path file, boolean gzip)
      throws IOException {
    Path parts = new Path(file.getParent(), "parts");
    JobConf plain = new JobConf(system.getConf());
    plain.setBoolean("mapreduce.output.fileoutputformat.compress", false);
    lines
        .mapToPair(line -> new Tuple2<>(NullWritable.get(), new Text(line)))
        .saveAsHadoopFile(
            parts.toString(), NullWritable.class, Text.class, TextOutputFormat.class, plain);
    FileStatus[] written = system.listStatus(parts, part -> part.getName().startsWith("part-"));
    Arrays.sort(
        written,
        Comparator.comparingLong(
            part -> Long.parseLong(part.getPath().getName().substring("part-".length()))));
    try (OutputStream raw = system.create(file, false);
        OutputStream out = gzip ? new GZIPOutputStream(raw) : raw) {
      out.write(header.getBytes(StandardCharsets.UTF_8));
      for (FileStatus part : written) {
        try (InputStream in = system.open(part.getPath())) {
          in.transferTo(out);
        }
      }
    }
  }
}
