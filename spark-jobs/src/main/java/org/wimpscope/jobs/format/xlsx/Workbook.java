package org.wimpscope.jobs.format.xlsx;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.format.text.Packing;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Zip;

/**
 * What the sheets of an xlsx file share: their names, their texts and which cell styles are dates.
 */
public final class Workbook {
  private static final String MAIN = "xl/workbook.xml";

  /** In characters, over all shared texts. */
  private static final long MAX_TEXT = 1 << 27;

  /** The path of each sheet within the archive, by its name. */
  private final Map<String, String> sheets = new LinkedHashMap<>();

  private final List<String> texts = new ArrayList<>();
  private final List<Shown> styles = new ArrayList<>();
  boolean countsFrom1904;

  /** True if it was written by a program that leaves its formulas to the next one. */
  boolean awaitsCalculation;

  /** What a number is shown as. */
  enum Shown {
    NUMBER,
    DATE,
    DURATION,
    PER_CENT;

    /** By the number of a built-in format; those from 27 on are of East Asia and Thailand. */
    static Shown ofBuiltIn(String id) {
      return id.matches("46|79")
          ? DURATION
          : id.matches("9|10")
              ? PER_CENT
              : id.matches("1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8]|7[1-8]|8[01]") ? DATE : NUMBER;
    }

    static Shown of(String code) {
      String bare = code.replaceAll("\"[^\"]*\"|[\\\\_*].", "");
      if (bare.matches("(?is).*\\[(h+|m+|s+)].*")) {
        return DURATION;
      }
      return bare.replaceAll("\\[[^]]*]", "").matches("(?is).*[ydhs].*")
          ? DATE
          : bare.contains("%") ? PER_CENT : NUMBER;
    }
  }

  @FunctionalInterface
  interface Visitor {
    void visit(XMLStreamReader element) throws XMLStreamException, IOException;
  }

  private Workbook(Zip zip) throws IOException {
    Map<String, String> targets = new HashMap<>();
    visit(
        zip,
        "xl/_rels/workbook.xml.rels",
        each -> targets.put(attribute(each, "Id"), attribute(each, "Target")));
    visit(
        zip,
        MAIN,
        each -> {
          countsFrom1904 |= attribute(each, "date1904").matches("1|true");
          awaitsCalculation |= attribute(each, "fullCalcOnLoad").matches("1|true");
          String target =
              each.getLocalName().equals("sheet") ? targets.get(attribute(each, "id")) : null;
          if (target != null) {
            sheets.put(
                attribute(each, "name"),
                target.startsWith("/") ? target.substring(1) : "xl/" + target);
          }
        });
    long[] size = {0};
    visit(
        zip,
        "xl/sharedStrings.xml",
        each -> {
          if (each.getLocalName().equals("si")) {
            texts.add(richText(each));
            size[0] += 16 + texts.get(texts.size() - 1).length();
          }
          if (size[0] > MAX_TEXT) {
            throw new IOException("its texts exceed the limit of " + MAX_TEXT + " characters");
          }
        });
    readStyles(zip);
  }

  /**
   * One sheet as comma-separated text, a line for each row; null if the zip archive is no workbook.
   */
  public static @Nullable Packing sheetOf(Storage storage, DataFile file, @Nullable String dataset)
      throws IOException {
    Workbook book;
    String name;
    SheetText.Outline outline;
    try (Zip zip = new Zip(storage, file)) {
      if (!zip.has(MAIN)) {
        return null;
      }
      book = new Workbook(zip);
      name =
          Choices.one(
              file.path(),
              "sheet",
              dataset == null
                  ? Refusal.guarded("it", () -> book.filledSheets(zip))
                  : book.sheets.keySet(),
              dataset);
      String sheet = requireNonNull(book.sheets.get(name));
      try (InputStream in = zip.open(sheet, () -> {})) {
        outline =
            Refusal.guarded("it", () -> SheetText.Outline.of(in, Totals.of(book, zip, sheet)));
      }
    }
    return new Packing(
        "from the xlsx sheet " + InputException.quote(name) + outline.leftOut(),
        () -> {
          Zip zip = new Zip(storage, file);
          try {
            return new SheetText(
                book, outline, zip.open(requireNonNull(book.sheets.get(name)), zip));
          } catch (IOException | RuntimeException e) {
            zip.close();
            throw e;
          }
        });
  }

  /** The first sheet if all are empty. */
  private List<String> filledSheets(Zip zip) throws IOException {
    List<String> filled = new ArrayList<>();
    for (Map.Entry<String, String> sheet : sheets.entrySet()) {
      try (InputStream in = zip.open(sheet.getValue(), () -> {})) {
        SheetCells rows = new SheetCells(in);
        Map<Integer, SheetCells.Cell> row = rows.next();
        while (row != null && row.isEmpty()) {
          row = rows.next();
        }
        if (row != null) {
          filled.add(sheet.getKey());
        }
      }
    }
    return filled.isEmpty() ? sheets.keySet().stream().limit(1).toList() : filled;
  }

  /** Of a cell that is no number. */
  String text(SheetCells.Cell cell) {
    return cell.type().equals("s") ? texts.get(Integer.parseInt(cell.value())) : cell.value();
  }

  Shown shown(String style) {
    int index = style.isEmpty() ? 0 : Integer.parseInt(style);
    return index < styles.size() ? styles.get(index) : Shown.NUMBER;
  }

  private void readStyles(Zip zip) throws IOException {
    Map<String, Shown> formats = new HashMap<>();
    boolean[] areOfCells = {false};
    visit(
        zip,
        "xl/styles.xml",
        each -> {
          String format = attribute(each, "numFmtId");
          areOfCells[0] |= each.getLocalName().equals("cellXfs");
          if (each.getLocalName().equals("numFmt")) {
            formats.put(format, Shown.of(attribute(each, "formatCode")));
          } else if (each.getLocalName().equals("xf") && areOfCells[0]) {
            styles.add(formats.getOrDefault(format, Shown.ofBuiltIn(format)));
          }
        });
  }

  /** Shows each start of an element in an entry, if there is such an entry. */
  static void visit(Zip zip, String entry, Visitor visitor) throws IOException {
    if (!zip.has(entry)) {
      return;
    }
    try (InputStream in = zip.open(entry, () -> {})) {
      XMLStreamReader xml = parser(in);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamReader.START_ELEMENT) {
          visitor.visit(xml);
        }
      }
    } catch (XMLStreamException e) {
      throw damaged(e);
    }
  }

  static IOException damaged(XMLStreamException cause) {
    return cause.getNestedException() instanceof IOException inner
        ? inner
        : new IOException("it is a damaged workbook", cause);
  }

  /** One that neither expands entities nor opens other files. */
  static XMLStreamReader parser(InputStream in) throws XMLStreamException, IOException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Given bytes, the parser would print its complaints about their encoding.
    PushbackReader text = new PushbackReader(new InputStreamReader(in, StandardCharsets.UTF_8));
    int first = text.read();
    if (first >= 0 && first != '\ufeff') {
      text.unread(first);
    }
    return factory.createXMLStreamReader(text);
  }

  /** Empty if the element has none of that name. */
  static String attribute(XMLStreamReader element, String name) {
    return requireNonNullElse(element.getAttributeValue(null, name), "");
  }

  /** The runs of text within an element, without their phonetic readings. */
  static String richText(XMLStreamReader xml) throws XMLStreamException {
    String outer = xml.getLocalName();
    StringBuilder text = new StringBuilder();
    boolean isPhonetic = false;
    while (xml.next() != XMLStreamReader.END_ELEMENT || !xml.getLocalName().equals(outer)) {
      if (xml.isStartElement() && xml.getLocalName().equals("t")) {
        String run = xml.getElementText();
        text.append(isPhonetic ? "" : run);
      }
      isPhonetic |= xml.isStartElement() && xml.getLocalName().equals("rPh");
    }
    return text.toString();
  }
}
