package org.wimpscope.jobs.format.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet as they are stored, one after the other. */
final class SheetCells {
  private static final int MAX_ROWS = 1 << 20;
  private static final int MAX_COLUMNS = 1 << 14;

  /** One that is not empty. Its type and style are empty if it names none. */
  record Cell(String type, String style, String value, boolean isFormula) {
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
  private static int columnOf(String reference) {
    return reference
        .chars()
        .filter(Character::isLetter)
        .limit(4)
        .reduce(0, (sum, letter) -> 26 * sum + letter - 'A' + 1);
  }

  private static int rowOf(String reference) {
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
        Cell cell = cell();
        if (!cell.value.isEmpty() || (cell.isFormula && cell.isNumber())) {
          cells.put(column - 1, cell);
        }
      }
    }
    return cells;
  }

  private Cell cell() throws XMLStreamException {
    String type = Workbook.attribute(xml, "t");
    String style = Workbook.attribute(xml, "s");
    String value = "";
    boolean isFormula = false;
    while (xml.next() != XMLStreamReader.END_ELEMENT || !xml.getLocalName().equals("c")) {
      isFormula |= xml.isStartElement() && xml.getLocalName().equals("f");
      if (xml.isStartElement() && xml.getLocalName().matches("v|is")) {
        value = xml.getLocalName().equals("v") ? xml.getElementText() : Workbook.richText(xml);
      }
    }
    return new Cell(type, style, value, isFormula);
  }
}
