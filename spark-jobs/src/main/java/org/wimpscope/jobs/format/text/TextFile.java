package org.wimpscope.jobs.format.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;

/** A text file with its compression and encoding taken off: bytes in which ASCII is ASCII. */
public final class TextFile {
  /** What can be met in place of text, also inside a compressed file, and what to do about it. */
  private static final Map<String, String> OTHER_FORMATS =
      Map.of(
          "\320\317\021\340", "an old Excel workbook; save it as xlsx or CSV",
          "PK\3\4", "a zip archive inside a compressed file; unpack it",
          "root\0", "a compressed ROOT file; unpack it",
          "\211HDF", "a compressed HDF5 file; unpack it",
          "\223NUMPY", "a compressed NumPy array; unpack it, or save it with numpy.save",
          "PAR1\025", "a compressed Parquet file; unpack it");

  private final Storage storage;
  private final String path;
  private final @Nullable Packing packing;
  private final @Nullable Charset wide;
  private final int mark;
  private boolean isWhole;

  /** The packing is null for a plain file. */
  public TextFile(Storage storage, String path, byte[] firstBytes, @Nullable Packing packing)
      throws IOException {
    this.storage = storage;
    this.path = path;
    this.packing = packing;
    byte[] bytes = firstBytes;
    if (packing != null) {
      try (InputStream in = packing.opener().open()) {
        bytes = in.readNBytes(firstBytes.length);
      }
    }
    String head = new String(bytes, StandardCharsets.ISO_8859_1);
    OTHER_FORMATS.forEach(
        (magic, name) -> {
          if (head.startsWith(magic)) {
            throw InputException.in(path, "is " + name);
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

  public String path() {
    return path;
  }

  /** Cells that span lines hide where a row starts, so the file must be read by one task. */
  void keepWhole() {
    isWhole = true;
  }

  public boolean isSplittable() {
    return packing == null && !isWhole && wide == null;
  }

  public String describe() {
    return (packing == null ? "" : ", " + packing.name()) + (wide == null ? "" : ", UTF-16");
  }

  /** The lines that start within some bytes; all lines if the file cannot be split. */
  @SuppressWarnings("deprecation") // The builder is missing from the Commons IO of older Sparks.
  public Lines lines(long start, long end) throws IOException {
    if (!isSplittable()) {
      InputStream in = packing == null ? storage.open(path) : packing.opener().open();
      in.skipNBytes(mark);
      return new Lines(
          path,
          wide == null
              ? in
              : new ReaderInputStream(
                  new InputStreamReader(in, wide), StandardCharsets.UTF_8, 1 << 16),
          wide == null && packing == null ? mark : 0,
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
