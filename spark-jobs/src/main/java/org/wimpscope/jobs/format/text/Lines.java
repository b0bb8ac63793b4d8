package org.wimpscope.jobs.format.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.ColumnBuffer;

/** Lines that end in LF, CRLF or CR, as ranges of a buffer. */
public final class Lines implements Closeable {
  /** The longest line that is accepted, in bytes. */
  static final int MAX_LENGTH = 1 << 20;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;

  /** What a spreadsheet writes for a failed cell; it starts with # but is no comment. */
  private static final Pattern CELL_ERROR =
      Pattern.compile("(?s)#(?:N/A|NV|[A-Z/0]{3,7}[!?])(?:[,;\\s].*)?");

  private final String file;
  private final InputStream in;
  private final long end;
  private long bufferOffset;
  private int filled;
  private int position;
  private boolean exhausted;

  public byte[] buffer = new byte[1 << 16];

  /** The current line, without its end. */
  public int from;

  public int to;

  /** Of the current line, from 1 at the first that was read. */
  int number;

  /** False for a last line that has no line end. */
  public boolean terminated;

  Lines(String file, InputStream in, long offset, long end) {
    this.file = file;
    this.in = in;
    this.end = end;
    bufferOffset = offset;
  }

  /** Where the current line starts in the file. */
  long offset() {
    return bufferOffset + from;
  }

  /** Passes the rest of a line that belongs to the part before. */
  void skipPartial() throws IOException {
    next();
    number = 0;
  }

  public boolean next() throws IOException {
    if (bufferOffset + position >= end) {
      return false;
    }
    int at = findEnd(position);
    // One byte beyond the line's end must be known, to tell CR from CRLF.
    while (at + 1 >= filled && !exhausted) {
      at -= position;
      refill();
      at = findEnd(at);
    }
    if (position >= filled) {
      return false;
    }
    from = position;
    to = at;
    terminated = at < filled;
    position =
        Math.min(
            filled, at + (at + 1 < filled && buffer[at] == '\r' && buffer[at + 1] == '\n' ? 2 : 1));
    number++;
    return true;
  }

  private int findEnd(int start) {
    int at = start;
    while (at < filled) {
      if (at + Long.BYTES <= filled) {
        // Eight bytes at a time: marks the first that is below 14, as LF and CR are.
        long word = (long) WORDS.get(buffer, at);
        long low = (word - 14 * ONES) & ~word & (ONES << 7);
        if (low == 0) {
          at += Long.BYTES;
          continue;
        }
        at += Long.numberOfTrailingZeros(low) >>> 3;
      }
      if (buffer[at] == '\n' || buffer[at] == '\r') {
        return at;
      }
      at++;
    }
    return filled;
  }

  private void refill() throws IOException {
    System.arraycopy(buffer, position, buffer, 0, filled - position);
    bufferOffset += position;
    filled -= position;
    position = 0;
    if (filled == buffer.length) {
      if (filled >= MAX_LENGTH) {
        throw InputException.in(
            file,
            "the line at byte "
                + bufferOffset
                + " is longer than the limit of "
                + MAX_LENGTH
                + " bytes");
      }
      buffer = Arrays.copyOf(buffer, 2 * filled);
    }
    int count = in.read(buffer, filled, buffer.length - filled);
    exhausted = count < 0;
    filled += Math.max(0, count);
  }

  /** True if the line holds only separators. */
  boolean isBlank() {
    for (int at = from; at < to; at++) {
      byte b = buffer[at];
      // 26 is the end-of-file mark of DOS.
      if (b != ' ' && b != '\t' && b != ',' && b != ';' && b != '|' && b != '"' && b != 26) {
        return false;
      }
    }
    return true;
  }

  boolean isComment() {
    int at = from;
    while (at < to && (buffer[at] == ' ' || buffer[at] == '\t')) {
      at++;
    }
    return at < to
        && buffer[at] == '#'
        && !CELL_ERROR.matcher(ColumnBuffer.decode(buffer, at, to)).matches();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
