package org.wimpscope.jobs.format.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;

/** A text file with its compression and encoding taken off: bytes in which ASCII is ASCII. */
public final class TextFile {
  private static final Map<String, String> OTHER_FORMATS =
      Map.of(
          "PK\3\4",
          "a zip archive or a workbook",
          "\320\317\021\340",
          "an Excel workbook",
          "root\0",
          "a ROOT file",
          "\211HDF",
          "an HDF5 file",
          "BZh9",
          "compressed with bzip2",
          "\375" + "7zXZ",
          "compressed with xz",
          "(\265/\375",
          "compressed with zstd");

  private final Storage storage;
  private final String path;
  private final boolean gzip;
  private final @Nullable Charset wide;
  private final int mark;

  public TextFile(Storage storage, String path, byte[] firstBytes) throws IOException {
    this.storage = storage;
    this.path = path;
    gzip = new String(firstBytes, StandardCharsets.ISO_8859_1).startsWith("\037\213");
    byte[] bytes = firstBytes;
    if (gzip) {
      try (InputStream in = decompressed()) {
        bytes = in.readNBytes(firstBytes.length);
      }
    }
    String head = new String(bytes, StandardCharsets.ISO_8859_1);
    OTHER_FORMATS.forEach(
        (magic, name) -> {
          if (head.startsWith(magic)) {
            throw InputException.in(
                path,
                "is " + name + "; Wimpscope reads text (gzip too), JSON Lines, Parquet and ORC");
          }
        });
    if (head.startsWith("\377\376") || head.matches("(?s)[^\0]\0[^\0]\0.*")) {
      wide = StandardCharsets.UTF_16LE;
    } else {
      wide =
          head.startsWith("\376\377") || head.matches("(?s)\0[^\0]\0[^\0].*")
              ? StandardCharsets.UTF_16BE
              : null;
    }
    mark =
        head.startsWith("\357\273\277")
            ? 3
            : head.startsWith("\377\376") || head.startsWith("\376\377") ? 2 : 0;
  }

  private InputStream decompressed() throws IOException {
    InputStream raw = storage.open(path);
    try {
      return gzip ? new GZIPInputStream(raw, 1 << 16) : raw;
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  public String path() {
    return path;
  }

  public boolean isSplittable() {
    return !gzip && wide == null;
  }

  public String describe() {
    return (gzip ? ", gzip" : "") + (wide == null ? "" : ", UTF-16");
  }

  /** The lines that start within some bytes; all lines if the file cannot be split. */
  @SuppressWarnings("deprecation") // The builder is missing from the Commons IO of older Sparks.
  public Lines lines(long start, long end) throws IOException {
    if (!isSplittable()) {
      InputStream in = decompressed();
      in.skipNBytes(mark);
      return new Lines(
          path,
          wide == null
              ? in
              : new ReaderInputStream(
                  new InputStreamReader(in, wide), StandardCharsets.UTF_8, 1 << 16),
          0,
          Long.MAX_VALUE);
    }
    // Starting one byte early shows whether a line starts exactly at the part's start.
    long from = Math.max(mark, start - 1);
    FSDataInputStream in = storage.open(path);
    in.seek(from);
    Lines lines = new Lines(path, in, from, end);
    if (start > mark) {
      lines.skipPartial();
    }
    return lines;
  }
}
