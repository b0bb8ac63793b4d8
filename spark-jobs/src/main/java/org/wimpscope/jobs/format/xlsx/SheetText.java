package org.wimpscope.jobs.format.xlsx;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * A sheet as comma-separated text, so that titles, headers and units are found as in any text file.
 */
final class SheetText extends InputStream {
  private static final int MAX_ROWS = 1 << 20;
  private static final int MAX_COLUMNS = 1 << 14;

  /** Excel's day 0 for all dates after February 1900, and that of its other system. */
  private static final LocalDateTime ORIGIN = LocalDateTime.of(1899, 12, 30, 0, 0);

  private static final LocalDateTime ORIGIN_1904 = LocalDateTime.of(1904, 1, 1, 0, 0);
  private static final double LAST_DAY = 3e6;

  private final Workbook book;
  private final InputStream in;
  private final XMLStreamReader xml;
  private InputStream line = InputStream.nullInputStream();
  private int rows;

  /**
   * The most cells so far. A sheet leaves out empty cells at the end of a row, where text has them.
   */
  private int width;

  SheetText(Workbook book, InputStream in) throws IOException {
    this.book = book;
    this.in = in;
    try {
      xml = Workbook.parser(in);
    } catch (XMLStreamException e) {
      throw Workbook.damaged(e);
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int from, int length) throws IOException {
    try {
      while (line.available() == 0 && xml.hasNext()) {
        if (xml.next() == XMLStreamReader.START_ELEMENT && xml.getLocalName().equals("row")) {
          line = new ByteArrayInputStream(row().getBytes(StandardCharsets.UTF_8));
        }
      }
    } catch (XMLStreamException e) {
      throw Workbook.damaged(e);
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      throw new IOException("it is a damaged workbook: row " + rows + " makes no sense", e);
    }
    return line.read(bytes, from, length);
  }

  /** With blank lines for the rows that were left out, so that a line's number is its row's. */
  private String row() throws XMLStreamException {
    String written = Workbook.attribute(xml, "r");
    int number = written.isEmpty() ? rows + 1 : Integer.parseInt(written);
    if (number <= rows || number > MAX_ROWS) {
      throw new XMLStreamException("a row is out of order");
    }
    String gap = "\n".repeat(number - rows - 1);
    rows = number;
    List<String> cells = new ArrayList<>();
    while (xml.next() != XMLStreamReader.END_ELEMENT || !xml.getLocalName().equals("row")) {
      if (xml.isStartElement() && xml.getLocalName().equals("c")) {
        int column =
            Workbook.attribute(xml, "r")
                .chars()
                .filter(Character::isLetter)
                .limit(4)
                .reduce(0, (sum, letter) -> 26 * sum + letter - 'A' + 1);
        if (Math.max(column, cells.size()) > MAX_COLUMNS) {
          throw new XMLStreamException("a cell lies beyond the last column");
        }
        String cell = cell();
        if (!cell.isEmpty() || column == 0) {
          cells.addAll(Collections.nCopies(Math.max(0, column - 1 - cells.size()), ""));
          cells.add(cell);
        }
      }
    }
    width = Math.max(width, cells.size());
    return gap
        + String.join(",", cells)
        + ",".repeat(cells.isEmpty() ? 0 : width - cells.size())
        + "\n";
  }

  /** A formula gives the value that was saved with it. */
  private String cell() throws XMLStreamException {
    String type = Workbook.attribute(xml, "t");
    String style = Workbook.attribute(xml, "s");
    String value = "";
    while (xml.next() != XMLStreamReader.END_ELEMENT || !xml.getLocalName().equals("c")) {
      if (xml.isStartElement() && xml.getLocalName().matches("v|is")) {
        value = xml.getLocalName().equals("v") ? xml.getElementText() : Workbook.richText(xml);
      }
    }
    if (value.isEmpty()) {
      return "";
    }
    return switch (type) {
      case "", "n" ->
          !style.isEmpty() && book.dateStyles.get(Integer.parseInt(style))
              ? date(Double.parseDouble(value))
              : value;
      case "b" -> Boolean.toString(value.equals("1"));
      default -> quoted(type.equals("s") ? book.texts.get(Integer.parseInt(value)) : value);
    };
  }

  /** A cell that starts with # stays a comment. */
  private static String quoted(String text) {
    String flat = text.replaceAll("[\r\n]+", " ");
    return flat.startsWith("# ") ? flat.replace(',', ' ') : '"' + flat.replace("\"", "\"\"") + '"';
  }

  /**
   * To the millisecond, as Excel keeps it. Less than a day is a clock time, and a whole day a date.
   */
  private String date(double days) {
    if (!(days >= 0 && days < LAST_DAY)) {
      return Double.toString(days);
    }
    LocalDateTime time =
        (book.countsFrom1904 ? ORIGIN_1904 : ORIGIN)
            .plus(Duration.ofMillis(Math.round(days * 86_400_000)));
    return days < 1
        ? time.toLocalTime().toString()
        : days == Math.rint(days) ? time.toLocalDate().toString() : time.toString();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
