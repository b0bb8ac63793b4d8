package org.wimpscope.jobs.format.delimited;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Conventions;

/** Finds the cells of one line: trimmed, and without their quotes. */
final class Splitter {
  private final byte delimiter;
  private final boolean onSpaces;

  int[] starts = new int[16];
  int[] ends = new int[16];
  int count;

  /** True if a quote was left open, or text followed a closing one. */
  boolean badQuote;

  /** A cell with escapes, and the character that starts one. */
  private record Escaped(int index, char mark) {}

  private final List<Escaped> escapes = new ArrayList<>();

  Splitter(Conventions.Delimiter delimiter) {
    this.delimiter = delimiter.character;
    onSpaces = delimiter == Conventions.Delimiter.SPACE;
  }

  private boolean isPadding(byte b) {
    return b == ' ' || (b == '\t' && delimiter != '\t');
  }

  /** Escaped quotes are undone in place, unless a quote is bad. */
  void split(byte[] line, int from, int to) {
    escapes.clear();
    findCells(line, from, to);
    for (int i = 0; !badQuote && i < escapes.size(); i++) {
      unescape(line, escapes.get(i));
    }
  }

  private void unescape(byte[] line, Escaped cell) {
    int write = starts[cell.index];
    for (int at = write; at < ends[cell.index]; at++) {
      at += isEscape(line, at, ends[cell.index], cell.mark) ? 1 : 0;
      line[write++] = line[at];
    }
    ends[cell.index] = write;
  }

  private static boolean isEscape(byte[] line, int at, int to, char mark) {
    return line[at] == mark && at + 1 < to && (line[at + 1] == '"' || line[at + 1] == mark);
  }

  private void findCells(byte[] line, int from, int to) {
    count = 0;
    badQuote = false;
    int at = from;
    while (true) {
      at = skipPadding(line, at, to);
      if (onSpaces
          && (at == to || (count > 0 && line[at] == '#' && at + 1 < to && line[at + 1] == ' '))) {
        return;
      }
      if (count == starts.length) {
        starts = Arrays.copyOf(starts, 2 * count);
        ends = Arrays.copyOf(ends, 2 * count);
      }
      at =
          at < to && line[at] == '"'
              ? quoted(line, at + 1, to)
              : onSpaces ? word(line, at, to) : plain(line, at, to);
      count++;
      if (at >= to) {
        return;
      }
      at += onSpaces ? 0 : 1;
    }
  }

  private int skipPadding(byte[] line, int from, int to) {
    int at = from;
    while (at < to && isPadding(line[at])) {
      at++;
    }
    return at;
  }

  private int plain(byte[] line, int from, int to) {
    int at = from;
    while (at < to && line[at] != delimiter) {
      at++;
    }
    int end = at;
    while (end > from && isPadding(line[end - 1])) {
      end--;
    }
    starts[count] = from;
    ends[count] = end;
    return at;
  }

  private int endOfWord(byte[] line, int from, int to) {
    int at = from;
    while (at < to && !isPadding(line[at])) {
      at++;
    }
    return at;
  }

  /** A date stays with the clock time after it, and a title with its unit in brackets. */
  private int word(byte[] line, int from, int to) {
    int end = endOfWord(line, from, to);
    int next = end + 1;
    if (next + 2 < to && line[end] == ' ') {
      boolean clock =
          (line[next + 1] == ':' || line[next + 2] == ':')
              && line[next] >= '0'
              && line[next] <= '9'
              && end - from >= 8
              && end - from <= 11;
      if (clock || line[next] == '[' || line[next] == '(') {
        end = endOfWord(line, next, to);
      }
    }
    starts[count] = from;
    ends[count] = end;
    return end;
  }

  /**
   * A quote within is doubled; or, if the cell cannot be read so, it follows a backslash as Spark
   * writes it.
   */
  private int quoted(byte[] line, int from, int to) {
    int after = quoted(line, from, to, '"');
    after = after >= 0 ? after : quoted(line, from, to, '\\');
    badQuote |= after < 0;
    return after < 0 ? to : after;
  }

  /** Where the cell ends; −1 if it does not end well. */
  private int quoted(byte[] line, int from, int to, char mark) {
    int at = from;
    boolean hasEscapes = false;
    while (at < to && (line[at] != '"' || isEscape(line, at, to, mark))) {
      hasEscapes |= isEscape(line, at, to, mark);
      at += isEscape(line, at, to, mark) ? 2 : 1;
    }
    starts[count] = skipPadding(line, from, at);
    int end = at;
    while (end > starts[count] && line[end - 1] == ' ') {
      end--;
    }
    ends[count] = end;
    int after = at < to ? skipPadding(line, at + 1, to) : to;
    if (at == to || (after < to && (onSpaces ? after == at + 1 : line[after] != delimiter))) {
      return -1;
    }
    if (hasEscapes) {
      escapes.add(new Escaped(count, mark));
    }
    return after;
  }

  /** The number of cells up to the last that is not empty. */
  int filled() {
    int last = count;
    while (last > 0 && starts[last - 1] == ends[last - 1]) {
      last--;
    }
    return last;
  }

  /** The cells of a line as text; the line itself is left as it is. */
  List<String> cells(byte[] line) {
    byte[] copy = line.clone();
    split(copy, 0, copy.length);
    return IntStream.range(0, count).mapToObj(i -> Texts.decode(copy, starts[i], ends[i])).toList();
  }
}
