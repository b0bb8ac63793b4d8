package org.wimpscope.jobs.format.xlsx;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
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

  final List<String> texts = new ArrayList<>();
  final BitSet dateStyles = new BitSet();
  boolean countsFrom1904;

  @FunctionalInterface
  private interface Visitor {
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
    try (Zip zip = new Zip(storage, file)) {
      if (!zip.has(MAIN)) {
        return null;
      }
      book = new Workbook(zip);
    }
    String name = Choices.one(file.path(), "sheet", book.sheets.keySet(), dataset);
    return new Packing(
        "from the xlsx sheet " + InputException.quote(name),
        () -> {
          Zip zip = new Zip(storage, file);
          try {
            return new SheetText(book, zip.open(requireNonNull(book.sheets.get(name)), zip));
          } catch (IOException | RuntimeException e) {
            zip.close();
            throw e;
          }
        });
  }

  private void readStyles(Zip zip) throws IOException {
    Set<String> dateFormats = new HashSet<>();
    // −1 until the styles of cells begin.
    int[] style = {-1};
    visit(
        zip,
        "xl/styles.xml",
        each -> {
          String format = attribute(each, "numFmtId");
          if (each.getLocalName().equals("numFmt")
              && attribute(each, "formatCode")
                  .replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "")
                  .matches("(?is).*[ydhs].*")) {
            dateFormats.add(format);
          } else if (each.getLocalName().equals("cellXfs")) {
            style[0] = 0;
          } else if (each.getLocalName().equals("xf") && style[0] >= 0) {
            dateStyles.set(
                style[0]++, dateFormats.contains(format) || format.matches("1[4-9]|2[0-2]|4[5-7]"));
          }
        });
  }

  /** Shows each start of an element in an entry, if there is such an entry. */
  private static void visit(Zip zip, String entry, Visitor visitor) throws IOException {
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
