package tensorlogit.input.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import tensorlogit.input.cells.InputLimits;

/**
 * Cuts a stream into lines at LF, CRLF or CR, and knows the byte at which each begins.
 *
 * <p>Without a declared encoding, a line that is not UTF-8 is read as Windows-1252. The first
 * accent may come gigabytes into a file, so no sample could decide that; instead both kinds are
 * counted, and the caller refuses a file that has both.
 */
public final class LineReader implements Lines, Closeable {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private final InputStream stream;
  private final @Nullable Charset declared;
  private final CharsetDecoder decoder;
  private byte[] buffer = new byte[1 << 16];
  private int start;
  private int filled;
  private long position;
  private long count;
  private boolean ascii;
  private String ending = "\n";
  private @Nullable PlainSplitter splitter;

  /** Where the last line is in the buffer; -1 once that has moved on. */
  private int lastStart = -1;

  private int lastEnd;
  private long firstUtf8Line;
  private long firstWindowsLine;

  /** Reads a stream whose first byte is at the given position in its file. */
  public LineReader(TextStream text, long position) {
    this.stream = text.bytes();
    this.declared = text.charset();
    this.decoder = (declared == null ? StandardCharsets.UTF_8 : declared).newDecoder();
    this.position = position;
  }

  @Override
  public @Nullable String next() throws IOException {
    int length = measureLine();
    if (length == 0 && start == filled) {
      return null;
    }
    count++;
    String line =
        ascii ? new String(buffer, start, length, StandardCharsets.ISO_8859_1) : decode(length);
    lastStart = start;
    lastEnd = start + length;
    pass(length);
    return line;
  }

  /** Moves to the start of the next line, without decoding or counting this one. */
  public void skipRestOfLine() throws IOException {
    pass(measureLine());
  }

  @Override
  public long count() {
    return count;
  }

  @Override
  public String ending() {
    return ending;
  }

  @Override
  public String @Nullable [] plainCells(Dialect dialect, int width) {
    if (!ascii || lastStart < 0) {
      return null;
    }
    splitter = splitter == null ? new PlainSplitter() : splitter;
    return splitter.split(buffer, lastStart, lastEnd, dialect, width);
  }

  /** The byte at which the next line begins. */
  public long position() {
    return position;
  }

  /** The first line with a UTF-8 character beyond ASCII, or 0. */
  public long firstUtf8Line() {
    return firstUtf8Line;
  }

  /** The first line that was read as Windows-1252, or 0. */
  public long firstWindowsLine() {
    return firstWindowsLine;
  }

  /** Brings the next line into the buffer, and returns its length. */
  private int measureLine() throws IOException {
    int length = 0;
    int bits = 0;
    do {
      int at = skipOrdinary(start + length);
      while (at < filled && buffer[at] != '\n' && buffer[at] != '\r') {
        bits |= buffer[at];
        at = skipOrdinary(at + 1);
      }
      length = at - start;
      if (length > InputLimits.LINE_LENGTH) {
        throw new MalformedText(
            count + 1,
            "the line is longer than the limit of " + (InputLimits.LINE_LENGTH >> 20) + " MB.");
      }
    } while (start + length == filled && fill());
    ascii = bits >= 0;
    return length;
  }

  /** Passes over ASCII above CR, eight bytes at a time. It may stop early. */
  private int skipOrdinary(int from) {
    int at = from;
    int place = Long.BYTES;
    while (place == Long.BYTES && at <= filled - Long.BYTES) {
      place = EightBytes.indexOutside((char) ('\r' + 1), EightBytes.at(buffer, at));
      at += place;
    }
    return at;
  }

  private void pass(int length) throws IOException {
    advance(length);
    if (start < filled) {
      boolean carriageReturn = buffer[start] == '\r';
      advance(1);
      ending = carriageReturn ? "\r" : "\n";
      if (carriageReturn && (start < filled || fill()) && buffer[start] == '\n') {
        advance(1);
        ending = "\r\n";
      }
    }
  }

  private void advance(int bytes) {
    start += bytes;
    position += bytes;
  }

  /** Reads more, and keeps what has not been passed. False at the end of the stream. */
  private boolean fill() throws IOException {
    lastStart = -1;
    if (start > 0) {
      System.arraycopy(buffer, start, buffer, 0, filled - start);
      filled -= start;
      start = 0;
    }
    if (filled == buffer.length) {
      buffer = Arrays.copyOf(buffer, Math.min(2 * filled, InputLimits.LINE_LENGTH + 1));
    }
    int read;
    try {
      read = stream.read(buffer, filled, buffer.length - filled);
    } catch (CharacterCodingException e) {
      throw new MalformedText(
          count + 1,
          "here or a little further on, the text is not in the file's encoding. Name the right one with --encoding.");
    }
    filled += Math.max(read, 0);
    return read >= 0;
  }

  private String decode(int length) throws MalformedText {
    try {
      String line = decoder.decode(ByteBuffer.wrap(buffer, start, length)).toString();
      firstUtf8Line = firstUtf8Line == 0 ? count : firstUtf8Line;
      return line.charAt(0) == 0xFEFF ? line.substring(1) : line;
    } catch (CharacterCodingException e) {
      if (declared != null) {
        throw new MalformedText(
            count, "the text is not " + declared + ". Name the right encoding with --encoding.");
      }
      firstWindowsLine = firstWindowsLine == 0 ? count : firstWindowsLine;
      char[] line = new String(buffer, start, length, WINDOWS).toCharArray();
      for (int i = 0; i < length; i++) {
        // The five bytes that this code page lacks must stay distinct: they may be another's
        // letters.
        line[i] = line[i] == 0xFFFD ? (char) (buffer[start + i] & 0xFF) : line[i];
      }
      return new String(line);
    }
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
