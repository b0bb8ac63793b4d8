package org.wimpscope.jobs.report;

import static java.util.Objects.requireNonNull;

import java.awt.Font;
import java.awt.FontFormatException;
import java.awt.font.FontRenderContext;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.font.PDFont;
import org.apache.pdfbox.pdmodel.font.PDType0Font;

/** The one font of the files of figures. It comes in the jar, since a cluster may have none. */
final class PrintFont {
  /** In points: the least that journals take. */
  static final float SMALL = 8;

  static final float LARGE = 9;
  static final String NAME = "DejaVu Sans Condensed";
  private static final String FILE = "/net/sf/jasperreports/fonts/dejavu/DejaVuSansCondensed.ttf";
  private static final FontRenderContext FRACTIONAL = new FontRenderContext(null, true, true);
  private static final String SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

  private final byte[] file;
  private final Font font;

  /** Throws an error if this Java lacks the system's libraries for fonts. */
  PrintFont() throws IOException, FontFormatException {
    try (InputStream in = requireNonNull(PrintFont.class.getResourceAsStream(FILE))) {
      file = in.readAllBytes();
    }
    font = load(file);
  }

  /**
   * On a system without any font, Java loads none unless it is given a list of its own, if empty.
   */
  private static Font load(byte[] file) throws IOException, FontFormatException {
    try {
      return Font.createFont(Font.TRUETYPE_FONT, new ByteArrayInputStream(file));
    } catch (IOException noSystemFont) {
      File list = File.createTempFile("wimpscope-fonts", ".properties");
      list.deleteOnExit();
      FileUtils.writeStringToFile(
          list, "version=1\nsequence.allfonts=default\n", StandardCharsets.US_ASCII);
      System.setProperty("sun.awt.fontconfig", list.getPath());
      return Font.createFont(Font.TRUETYPE_FONT, new ByteArrayInputStream(file));
    }
  }

  Font at(float points) {
    return font.deriveFont(points);
  }

  /** Only the letters that the document uses are embedded. */
  PDFont embedIn(PDDocument document) throws IOException {
    return PDType0Font.load(document, new ByteArrayInputStream(file));
  }

  /** With a mark in the place of each letter that the font lacks. */
  String printable(String text) {
    return text.codePoints()
        .map(
            letter ->
                Character.isISOControl(letter) ? ' ' : font.canDisplay(letter) ? letter : '\uFFFD')
        .mapToObj(Character::toString)
        .collect(Collectors.joining());
  }

  /** The same, shortened until it fits a width in small print. */
  String fitted(String text, double points) {
    String shown = printable(text);
    while (at(SMALL).getStringBounds(shown, FRACTIONAL).getWidth() > points) {
      shown = shown.substring(0, shown.offsetByCodePoints(shown.length(), -2)) + "…";
    }
    return shown;
  }

  static String powerOfTen(int exponent) {
    return Integer.toString(exponent)
        .chars()
        .mapToObj(sign -> sign == '-' ? "⁻" : String.valueOf(SUPERSCRIPTS.charAt(sign - '0')))
        .collect(Collectors.joining("", "10", ""));
  }
}
