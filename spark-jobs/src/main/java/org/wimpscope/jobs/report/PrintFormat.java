package org.wimpscope.jobs.report;

import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2DFontTextDrawer;
import java.awt.Font;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.apache.pdfbox.pdfwriter.compress.CompressParameters;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.font.PDFont;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** The files of a printed plot. In both, text stays text. */
enum PrintFormat {
  PDF {
    @Override
    void write(PrintedPlot plot, PrintFont font, OutputStream out) throws IOException {
      try (PDDocument document = new PDDocument()) {
        PDFont embedded = font.embedIn(document);
        PdfBoxGraphics2D canvas = new PdfBoxGraphics2D(document, PrintedPlot.WIDTH, plot.height);
        canvas.setFontTextDrawer(
            new PdfBoxGraphics2DFontTextDrawer() {
              @Override
              protected boolean hasDynamicFontMapping() {
                return true;
              }

              @Override
              protected PDFont mapFont(Font any, IFontTextDrawerEnv unused) {
                return embedded;
              }
            });
        plot.draw(canvas);
        canvas.dispose();
        PDPage page = new PDPage(new PDRectangle(PrintedPlot.WIDTH, plot.height));
        document.addPage(page);
        try (PDPageContentStream content = new PDPageContentStream(document, page)) {
          content.drawForm(canvas.getXFormObject());
        }
        // The same plot then gives the same bytes, in PDF 1.4, which every TeX takes.
        document.setDocumentId(0L);
        document.save(out, CompressParameters.NO_COMPRESSION);
      }
    }
  },
  SVG {
    @Override
    void write(PrintedPlot plot, PrintFont font, OutputStream out) throws IOException {
      SVGGeneratorContext context;
      try {
        context =
            SVGGeneratorContext.createDefault(
                DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .getDOMImplementation()
                    .createDocument("http://www.w3.org/2000/svg", "svg", null));
      } catch (ParserConfigurationException e) {
        throw new IOException(e);
      }
      context.setComment(null);
      context.setPrecision(3);
      SVGGraphics2D canvas = new SVGGraphics2D(context, false);
      plot.draw(canvas);
      Element root = canvas.getRoot();
      root.setAttribute("width", PrintedPlot.WIDTH + "pt");
      root.setAttribute("height", plot.height + "pt");
      root.setAttribute("viewBox", "0 0 " + PrintedPlot.WIDTH + " " + plot.height);
      NodeList texts = root.getElementsByTagName("text");
      for (int i = 0, count = texts.getLength(); i < count; i++) {
        // The font is not embedded. The others are about as wide.
        ((Element) texts.item(i))
            .setAttribute(
                "style", "font-family: '" + PrintFont.NAME + "', Helvetica, Arial, sans-serif");
      }
      // Batik's own writer names a DTD on the web, which strict readers then try to fetch.
      try {
        TransformerFactory.newDefaultInstance()
            .newTransformer()
            .transform(new DOMSource(root), new StreamResult(out));
      } catch (TransformerException e) {
        throw new IOException(e);
      }
    }
  };

  abstract void write(PrintedPlot plot, PrintFont font, OutputStream out) throws IOException;

  String ending() {
    return "." + name().toLowerCase(Locale.ROOT);
  }
}
