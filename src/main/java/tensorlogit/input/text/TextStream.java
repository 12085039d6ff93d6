package tensorlogit.input.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZUtils;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdUtils;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/**
 * A text file's bytes, decompressed, and in an encoding in which a line end is one ASCII byte.
 *
 * @param charset the encoding of those bytes, or null when neither the file nor the user says
 * @param splittable whether they are the file's own bytes, so that tasks can start anywhere
 * @param form the compression and encoding, in words
 */
public record TextStream(
    InputStream bytes, @Nullable Charset charset, boolean splittable, String form) {
  private static final int PEEK = 512;

  /** Longest first: the mark of UTF-32LE begins with that of UTF-16LE. */
  private static final ByteOrderMark[] MARKS = {
    ByteOrderMark.UTF_32LE, ByteOrderMark.UTF_32BE, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE
  };

  public static TextStream open(FileSystem system, Path path, @Nullable Charset declared)
      throws IOException {
    InputStream file = new BufferedInputStream(system.open(path));
    try {
      InputStream inflated = decompress(system, path, file);
      InputStream bytes = inflated == null ? file : new BufferedInputStream(inflated);
      Charset charset = declared == null ? wideCharset(peek(bytes)) : declared;
      String form =
          (inflated == null ? "" : ", compressed") + (charset == null ? "" : ", " + charset);
      if (charset == null || keepsAscii(charset)) {
        return new TextStream(bytes, charset, inflated == null, form);
      }
      InputStream utf8 =
          ReaderInputStream.builder()
              .setReader(new InputStreamReader(bytes, charset.newDecoder()))
              .setCharset(StandardCharsets.UTF_8)
              .get();
      return new TextStream(utf8, StandardCharsets.UTF_8, false, form);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  /** The rest of a splittable file. */
  public static TextStream openAt(
      FileSystem system, Path path, @Nullable Charset declared, long offset) throws IOException {
    FSDataInputStream file = system.open(path);
    try {
      file.seek(offset);
      return new TextStream(file, declared, true, "");
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** The first bytes, which stay in the stream. */
  private static byte[] peek(InputStream stream) throws IOException {
    stream.mark(PEEK);
    byte[] head = stream.readNBytes(PEEK);
    stream.reset();
    return head;
  }

  @SuppressWarnings(
      "deprecation") // The builders that replace these constructors are not in Spark 3.5.
  private static @Nullable InputStream decompress(FileSystem system, Path path, InputStream file)
      throws IOException {
    byte[] head = peek(file);
    if (GzipCompressorInputStream.matches(head, head.length)) {
      return new GzipCompressorInputStream(file, true);
    }
    // "BZh" alone could begin a header; a block of bzip2 then begins with "1AY".
    if (new String(head, StandardCharsets.ISO_8859_1).matches("(?s)BZh[1-9]1AY.*")) {
      return new BZip2CompressorInputStream(file, true);
    }
    if (XZUtils.matches(head, head.length)) {
      return new XZCompressorInputStream(file, true);
    }
    if (ZstdUtils.matches(head, head.length)) {
      return new ZstdCompressorInputStream(file);
    }
    // Hadoop's own formats have no signature. A name such as .gz without one is a plain file that a
    // browser has already unpacked.
    if (!path.getName().matches(".*\\.(deflate|snappy|lz4|lzo)")) {
      return null;
    }
    CompressionCodec codec = new CompressionCodecFactory(system.getConf()).getCodec(path);
    return codec == null ? null : codec.createInputStream(file);
  }

  /** UTF-16 or UTF-32, by its mark or by the zero bytes that digits and separators have in it. */
  private static @Nullable Charset wideCharset(byte[] head) {
    for (ByteOrderMark mark : MARKS) {
      int length = mark.length();
      if (head.length >= length && Arrays.equals(head, 0, length, mark.getBytes(), 0, length)) {
        return Charset.forName(mark.getCharsetName());
      }
    }
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.max(zeros[0], zeros[1]) > head.length / 4
        && Math.min(zeros[0], zeros[1]) <= head.length / 64) {
      return zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
    }
    return null;
  }

  private static boolean keepsAscii(Charset charset) {
    String probe = "\r\n,0a";
    return charset.equals(StandardCharsets.UTF_8)
        || (charset.canEncode()
            && charset.newEncoder().maxBytesPerChar() == 1
            && probe.equals(new String(probe.getBytes(StandardCharsets.US_ASCII), charset)));
  }
}
