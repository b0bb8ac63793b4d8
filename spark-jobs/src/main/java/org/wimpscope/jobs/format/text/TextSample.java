package org.wimpscope.jobs.format.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;

/**
 * The first lines of a text file that are neither blank nor comments, and the comments before them.
 */
public record TextSample(List<Line> lines, String preface) {
  private static final int MAX_LINES = 200;
  private static final int MAX_PREFACE = 10_000;
  private static final int MAX_BYTES = 4 << 20;

  /** A line, and the last comment between it and the line before. */
  public record Line(byte[] bytes, long offset, byte @Nullable [] commentAbove) {}

  public static TextSample of(TextFile file) throws IOException {
    List<Line> sample = new ArrayList<>();
    StringBuilder preface = new StringBuilder();
    try (Lines lines = file.lines(0, Long.MAX_VALUE)) {
      byte[] comment = null;
      int size = 0;
      while (sample.size() < MAX_LINES && size < MAX_BYTES && lines.next()) {
        if (lines.isBlank()) {
          continue;
        }
        if (!lines.isComment() && lines.joinQuoted()) {
          file.keepWhole();
        }
        byte[] bytes = Arrays.copyOfRange(lines.buffer, lines.from, lines.to);
        if (sample.isEmpty() && IntStream.range(0, bytes.length).anyMatch(i -> bytes[i] == 0)) {
          throw InputException.at(
              file.path(),
              lines.number,
              "holds binary data in none of the formats that docs/files.md lists");
        }
        if (lines.isComment()) {
          comment = bytes;
          if (sample.isEmpty() && preface.length() < MAX_PREFACE) {
            preface.append(Texts.decode(bytes)).append('\n');
          }
        } else {
          sample.add(new Line(bytes, lines.offset(), comment));
          size += bytes.length;
          comment = null;
        }
      }
    }
    return new TextSample(sample, preface.toString());
  }

  /** The comments at the start, and the lines before one. */
  public String above(int line) {
    return lines.stream()
        .limit(line)
        .map(each -> Texts.decode(each.bytes))
        .collect(Collectors.joining("\n", preface, ""));
  }

  public boolean isJson() {
    byte[] first = lines.get(0).bytes();
    return Texts.decode(first).matches("(?s)\\s*\\{\\s*\".*");
  }

  /** The later half, which is data even where titles come first. */
  public List<Line> tail() {
    return lines.subList(lines.size() / 2, lines.size());
  }
}
