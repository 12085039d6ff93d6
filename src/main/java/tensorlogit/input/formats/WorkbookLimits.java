package tensorlogit.input.formats;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;

/** Refuses, before any of it is parsed, a workbook that would not fit in memory or never end. */
final class WorkbookLimits {
  /** A million rows of twenty numbers come to about this much XML. */
  private static final long UNPACKED = 1L << 30;

  /** Excel's widest row, with a formula in every cell, is shorter. */
  private static final long ROW = 4L << 20;

  private static final int ROW_END = ('r' << 24) | ('o' << 16) | ('w' << 8) | '>';
  private static final int BLANK_ROW = ('<' << 24) | ('r' << 16) | ('o' << 8) | 'w';
  private static final int ADDRESS = (' ' << 24) | ('r' << 16) | ('=' << 8) | '"';

  private WorkbookLimits() {}

  /** What the file itself, and all its parts but the sheets, may take: both are held in memory. */
  static long room() {
    return Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 16);
  }

  static void requireRoom(long bytes, String what) throws IOException {
    if (bytes > room()) {
      throw beyond(
          what
              + " more than %s MB (a sixteenth of the heap, and at most 256)"
                  .formatted(room() >> 20));
    }
  }

  /** Returns the names of the workbook's parts. */
  @SuppressWarnings(
      "deprecation") // The builder that replaces this constructor is not in Spark 3.5.
  static List<String> check(byte[] file) throws IOException {
    try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(file))) {
      List<String> names =
          Collections.list(zip.getEntries()).stream().map(ZipArchiveEntry::getName).toList();
      if (!names.contains("[Content_Types].xml")
          || names.stream().noneMatch(name -> name.startsWith("xl/"))) {
        throw new IOException("it is a zip archive, and no Excel workbook. Unpack it first.");
      }
      long unpacked = 0;
      long held = 0;
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = entry.getName();
        if (name.matches(
            "xl/(media|drawings|embeddings|pivotCache|charts|model)/.*|xl/calcChain.xml")) {
          continue;
        }
        boolean sheet = name.matches("xl/worksheets/[^/]*");
        unpacked += entry.getSize();
        held += sheet ? 0 : entry.getSize();
        if (unpacked > UNPACKED) {
          throw beyond("it unpacks to more than 1 GB");
        }
        requireRoom(held, "its shared text and styles unpack to");
        try (InputStream part = zip.getInputStream(entry)) {
          inspect(part, entry.getSize(), sheet);
        }
      }
      return names;
    }
  }

  /** A part's declared size may be false, and one row is held in memory whole. */
  private static void inspect(InputStream part, long declared, boolean sheet) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long size = 0;
    long rowEnd = 0;
    int recent = 0;
    int letters = -1;
    for (int read = part.read(buffer); read >= 0; read = part.read(buffer)) {
      for (int i = 0; sheet && i < read; i++) {
        recent = (recent << 8) | (buffer[i] & 0xFF);
        rowEnd = recent == ROW_END || recent == BLANK_ROW ? size + i : rowEnd;
        letters =
            recent == ADDRESS
                ? 0
                : letters >= 0 && Character.isLetter(buffer[i]) ? letters + 1 : -1;
        if (letters > 3) {
          throw beyond("it has a cell beyond column ZZZ");
        }
      }
      size += read;
      if (size > declared) {
        throw new IOException("the workbook is damaged: a part is larger than it says.");
      }
      if (sheet && size - rowEnd > ROW) {
        throw beyond("a row unpacks to more than 4 MB");
      }
    }
  }

  private static IOException beyond(String cause) {
    return new IOException(
        "the workbook is beyond the limit: " + cause + ". Save the sheet as CSV.");
  }
}
