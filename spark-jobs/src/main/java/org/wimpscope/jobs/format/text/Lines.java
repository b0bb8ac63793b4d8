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
import org.wimpscope.jobs.io.Texts;

/** Lines that end in LF, CRLF or CR, as ranges of a buffer. */
public final class Lines implements Closeable {
  /** The longest line that is accepted, in bytes. */
  static final int MAX_LENGTH = 1 << 20;

  /**
   * A quoted cell may span this much. One that stays open longer is damage, and spoils only its
   * line.
   */
  private static final int MAX_JOINED_LINES = 50;

  private static final int MAX_JOINED_BYTES = 1 << 14;
  private static final String SEPARATORS = ",;|\t ";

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

  /** The lines that the current one has taken in. */
  private int joined;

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
    position = after(at);
    number += 1 + joined;
    joined = 0;
    return true;
  }

  /**
   * If the current line ends inside a quoted cell that closes soon, takes in the lines up to there.
   *
   * @return false if nothing has changed
   * @throws InputException if the cell closes beyond the limits, since its lines could pass for
   *     rows
   */
  public boolean joinQuoted() throws IOException {
    if (!endsInQuote(to)) {
      return false;
    }
    readAhead(MAX_JOINED_BYTES);
    int next = position;
    for (int lines = 1; lines <= MAX_JOINED_LINES && next < filled; lines++) {
      int at = findEnd(next);
      if (at + 1 - from >= MAX_JOINED_BYTES) {
        break;
      }
      next = after(at);
      if (!endsInQuote(at)) {
        to = at;
        terminated = at < filled;
        position = next;
        joined = lines;
        return true;
      }
    }
    if (closesLater()) {
      throw InputException.at(
          file,
          number,
          "a quoted cell starts here that is longer than the limit of "
              + MAX_JOINED_LINES
              + " line breaks or "
              + MAX_JOINED_BYTES
              + " bytes; shorten it, or remove its column");
    }
    return false;
  }

  /** Has the buffer hold so many bytes from the current line's start, if the file has them. */
  private void readAhead(int bytes) throws IOException {
    int length = to - from;
    int taken = position - from;
    position = from;
    while (filled - position < bytes && !exhausted) {
      refill();
    }
    from = position;
    to = from + length;
    position = from + taken;
  }

  /** True if the next quote ends a cell. After a stray quote, the next would start one. */
  private boolean closesLater() throws IOException {
    readAhead(MAX_LENGTH / 4);
    int stop = Math.min(filled, from + MAX_LENGTH / 4);
    for (int at = position; at < stop; at++) {
      if (buffer[at] == '"') {
        int next = at + 1 < filled ? buffer[at + 1] : '\n';
        if (next != '"') {
          return ",;|\t\r\n".indexOf(next) >= 0;
        }
        at++;
      }
    }
    return false;
  }

  /** A quote opens a cell only at its start, and closes it only at its end. */
  private boolean endsInQuote(int stop) {
    boolean isOpen = false;
    for (int at = from; at < stop; at++) {
      if (buffer[at] == '"' && !isOpen) {
        isOpen = at == from || SEPARATORS.indexOf(buffer[at - 1]) >= 0;
      } else if (buffer[at] == '"' && at + 1 < stop && buffer[at + 1] == '"') {
        at++;
      } else if (buffer[at] == '"') {
        isOpen = at + 1 < stop && SEPARATORS.indexOf(buffer[at + 1]) < 0;
      }
    }
    return isOpen;
  }

  /** Where the line after the one that ends here starts. */
  private int after(int at) {
    return Math.min(
        filled, at + (at + 1 < filled && buffer[at] == '\r' && buffer[at + 1] == '\n' ? 2 : 1));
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
        && !CELL_ERROR.matcher(Texts.decode(buffer, at, to)).matches();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
