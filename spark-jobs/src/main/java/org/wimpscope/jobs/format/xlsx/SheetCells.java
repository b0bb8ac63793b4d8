package org.wimpscope.jobs.format.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet as they are stored, one after the other. */
final class SheetCells {
  private static final int MAX_ROWS = 1 << 20;
  private static final int MAX_COLUMNS = 1 << 14;

  /** Such as SUM(A2:A81) or SUBTOTAL(109,A2:A81). */
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?:_xlfn\\.)?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.A-Z]*)\\((?:\\d+, *)?"
              + "\\$?([A-Z]{1,3})\\$?\\d+:\\$?\\1\\$?(\\d{1,7})\\)");

  /**
   * One that is not empty. Its type and style are empty if it names none.
   *
   * @param isTotal true if its formula sums up cells above it in its own column
   */
  record Cell(String type, String style, String value, boolean isFormula, boolean isTotal) {
    boolean isNumber() {
      return type.isEmpty() || type.equals("n");
    }
  }

  /** Cells of one column that are shown as one, by their rows from 1. */
  record Merged(int column, int first, int last) {}

  /** Those that were passed so far; a sheet lists them after its rows. */
  final List<Merged> merged = new ArrayList<>();

  /** Of the last row, from 1. */
  int number;

  private final XMLStreamReader xml;
  private final Set<String> sharedTotals = new HashSet<>();

  SheetCells(InputStream in) throws IOException {
    try {
      xml = Workbook.parser(in);
    } catch (XMLStreamException e) {
      throw Workbook.damaged(e);
    }
  }

  /** By column from 0; null at the end. */
  @Nullable NavigableMap<Integer, Cell> next() throws IOException {
    try {
      while (xml.hasNext()) {
        String name = xml.next() == XMLStreamReader.START_ELEMENT ? xml.getLocalName() : "";
        if (name.equals("row")) {
          return row();
        }
        String[] ends =
            name.equals("mergeCell")
                ? Workbook.attribute(xml, "ref").split(":", -1)
                : new String[0];
        if (ends.length == 2 && merged.size() < MAX_ROWS) {
          merged.add(new Merged(columnOf(ends[0]) - 1, rowOf(ends[0]), rowOf(ends[1])));
        }
      }
      return null;
    } catch (XMLStreamException e) {
      throw Workbook.damaged(e);
    }
  }

  /** From 1; 0 if the reference is empty. */
  static int columnOf(String reference) {
    return reference
        .chars()
        .filter(Character::isLetter)
        .limit(4)
        .reduce(0, (sum, letter) -> 26 * sum + letter - 'A' + 1);
  }

  static int rowOf(String reference) {
    return Integer.parseInt(reference.replaceAll("\\D", ""));
  }

  private NavigableMap<Integer, Cell> row() throws XMLStreamException {
    String written = Workbook.attribute(xml, "r");
    int next = written.isEmpty() ? number + 1 : Integer.parseInt(written);
    if (next <= number || next > MAX_ROWS) {
      throw new XMLStreamException("a row is out of order");
    }
    number = next;
    NavigableMap<Integer, Cell> cells = new TreeMap<>();
    for (int column = 0;
        xml.next() != XMLStreamReader.END_ELEMENT || !xml.getLocalName().equals("row"); ) {
      if (xml.isStartElement() && xml.getLocalName().equals("c")) {
        column = Math.max(column + 1, columnOf(Workbook.attribute(xml, "r")));
        if (column > MAX_COLUMNS) {
          throw new XMLStreamException("a cell lies beyond the last column");
        }
        Cell cell = cell(column);
        if (!cell.value.isEmpty() || (cell.isFormula && cell.isNumber())) {
          cells.put(column - 1, cell);
        }
      }
    }
    return cells;
  }

  private Cell cell(int column) throws XMLStreamException {
    String type = Workbook.attribute(xml, "t");
    String style = Workbook.attribute(xml, "s");
    String value = "";
    boolean isFormula = false;
    boolean isTotal = false;
    while (xml.next() != XMLStreamReader.END_ELEMENT || !xml.getLocalName().equals("c")) {
      if (xml.isStartElement() && xml.getLocalName().equals("f")) {
        isFormula = true;
        isTotal = isTotal(column);
      } else if (xml.isStartElement() && xml.getLocalName().matches("v|is")) {
        value = xml.getLocalName().equals("v") ? xml.getElementText() : Workbook.richText(xml);
      }
    }
    return new Cell(type, style, value, isFormula, isTotal);
  }

  /** Reads a formula. Of cells that were filled from one, only the first has its text. */
  private boolean isTotal(int column) throws XMLStreamException {
    String shared = Workbook.attribute(xml, "si");
    String text = xml.getElementText();
    Matcher total = TOTAL.matcher(text);
    boolean isTotal =
        total.matches() && columnOf(total.group(1)) == column && rowOf(total.group(2)) < number;
    if (isTotal && !shared.isEmpty()) {
      sharedTotals.add(shared);
    }
    return isTotal || (text.isEmpty() && sharedTotals.contains(shared));
  }
}
