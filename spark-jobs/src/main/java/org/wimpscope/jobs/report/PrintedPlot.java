package org.wimpscope.jobs.report;

import static java.util.Objects.requireNonNullElse;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.LegendItem;
import org.jfree.chart.LegendItemCollection;
import org.jfree.chart.annotations.XYPolygonAnnotation;
import org.jfree.chart.block.RectangleConstraint;
import org.jfree.chart.plot.DatasetRenderingOrder;
import org.jfree.chart.plot.IntervalMarker;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.chart.title.LegendTitle;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.title.Title;
import org.jfree.chart.ui.Layer;
import org.jfree.chart.ui.RectangleAnchor;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.chart.util.ShapeUtils;
import org.jfree.data.Range;
import org.jfree.data.xy.XYIntervalSeries;
import org.jfree.data.xy.XYIntervalSeriesCollection;
import org.wimpscope.engine.estimate.Interval;

/** A plot laid out for one column of a journal, by JFreeChart. Lengths are in points. */
final class PrintedPlot {
  /** 8.6 cm. */
  static final int WIDTH = 244;

  /** Of the frame with its axis; the titles and the legend add to it. */
  private static final int FRAME_HEIGHT = 180;

  private static final RectangleInsets PADDING = new RectangleInsets(2, 0, 1, 3);

  /** Those of plots.js. */
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000
  };

  private static final float[][] DASHES = {{4, 2.5f}, {1, 1.8f}};
  private static final int AREA_ALPHA = 115;
  private static final int MANY_POINTS = 60;

  private final Plot plot;
  private final PrintFont font;
  private final PrintedAxis x;
  private final PrintedAxis y;
  private final XYPlot frame;
  private final JFreeChart chart;
  final int height;

  /** The plot must not be empty. Its headings stand above it, each on lines of its own. */
  PrintedPlot(Plot plot, List<String> headings, PrintFont font) {
    this.plot = plot;
    this.font = font;
    List<Trace.Point> points = plot.points().filter(each -> !Double.isNaN(each.y())).toList();
    x =
        PrintedAxis.of(
            plot.x,
            DoubleStream.concat(
                points.stream()
                    .flatMapToDouble(each -> DoubleStream.of(each.x(), each.left(), each.right())),
                marked(true)),
            font);
    List<Trace.Point> inside =
        points.stream().filter(each -> plot.x.range().contains(each.x())).toList();
    y =
        PrintedAxis.of(
            plot.y,
            DoubleStream.concat(
                (inside.isEmpty() ? points : inside).stream().flatMapToDouble(this::ends),
                DoubleStream.concat(Arrays.stream(plot.levels), marked(false))),
            font);
    frame = new XYPlot(null, x.drawn(), y.drawn(), new XYErrorRenderer());
    frame.setDomainGridlinesVisible(false);
    frame.setRangeGridlinesVisible(false);
    frame.setOutlinePaint(Color.BLACK);
    frame.setOutlineStroke(new BasicStroke(0.5f));
    frame.setInsets(new RectangleInsets(5, 1, 0, 8));
    frame.setDatasetRenderingOrder(DatasetRenderingOrder.FORWARD);
    LegendItemCollection legend = new LegendItemCollection();
    Set<String> named = new HashSet<>();
    for (int i = 0; i < plot.traces.size(); i++) {
      Trace<?> trace = plot.traces.get(i);
      if (!trace.isEmpty(plot)) {
        LegendItem entry = add(trace, i);
        // The pieces of a region share a name, and an entry.
        if (named.add(trace.name)) {
          legend.add(entry);
        }
      }
    }
    addGuides();
    chart = new JFreeChart(null, null, frame, false);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(PADDING);
    chart
        .getRenderingHints()
        .put(RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    height = FRAME_HEIGHT + addTitles(headings, legend);
  }

  void draw(Graphics2D page) {
    chart.draw(page, new Rectangle2D.Double(0, 0, WIDTH, height));
  }

  private DoubleStream marked(boolean isVertical) {
    return plot.marks.stream()
        .filter(each -> each.isVertical() == isVertical)
        .mapToDouble(Plot.Mark::at);
  }

  /** An error bar that runs far down a logarithmic axis does not set its range. */
  private DoubleStream ends(Trace.Point point) {
    double low = point.y() - point.error();
    return DoubleStream.of(
        plot.y.scale() == Plot.Scale.LOG && low < point.y() / 3 ? point.y() : low,
        point.y() + point.error());
  }

  /** Gives the height that they take. */
  private int addTitles(List<String> headings, LegendItemCollection entries) {
    List<Title> titles = new ArrayList<>();
    for (String heading : headings) {
      titles.add(
          new TextTitle(
              font.printable(heading),
              font.at(titles.isEmpty() ? PrintFont.LARGE : PrintFont.SMALL)));
    }
    if (entries.getItemCount() > 1) {
      LegendTitle legend = new LegendTitle(() -> entries);
      legend.setItemFont(font.at(PrintFont.SMALL));
      legend.setItemLabelPadding(new RectangleInsets(0.5, 1, 0.5, 4));
      legend.setPosition(RectangleEdge.BOTTOM);
      titles.add(legend);
    }
    Graphics2D ruler = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
    ruler.addRenderingHints(chart.getRenderingHints());
    double taken = 0;
    for (Title title : titles) {
      chart.addSubtitle(title);
      taken +=
          title
              .arrange(
                  ruler,
                  new RectangleConstraint(
                      new Range(0, PADDING.trimWidth(WIDTH)), new Range(0, 1e4)))
              .getHeight();
    }
    ruler.dispose();
    return (int) Math.ceil(taken);
  }

  /** Draws a trace, and gives its entry in the legend. */
  private LegendItem add(Trace<?> trace, int index) {
    Color colour = new Color(COLOURS[requireNonNullElse(trace.colour, index) % COLOURS.length]);
    List<Trace.Point> points = trace.drawn(plot);
    LegendItem entry = new LegendItem(font.fitted(trace.name, WIDTH - 40), colour);
    if (trace.styles.contains(Trace.Style.AREA)) {
      Color fill = new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), AREA_ALPHA);
      double[] corners =
          points.stream()
              .flatMapToDouble(each -> DoubleStream.of(x.place(each.x()), y.place(each.y())))
              .toArray();
      frame
          .getRenderer()
          .addAnnotation(new XYPolygonAnnotation(corners, null, null, fill), Layer.BACKGROUND);
      entry.setFillPaint(fill);
      entry.setShape(new Rectangle2D.Double(-7, -3, 14, 6));
      return entry;
    }
    XYIntervalSeries series = new XYIntervalSeries(index, false, true);
    for (Trace.Point each : points) {
      series.add(
          x.place(each.x()),
          x.place(each.left()),
          x.place(each.right()),
          y.place(each.y()),
          y.place(each.y() - each.error()),
          y.place(each.y() + each.error()));
    }
    XYIntervalSeriesCollection data = new XYIntervalSeriesCollection();
    data.addSeries(series);
    boolean isLine = trace.styles.contains(Trace.Style.LINE);
    boolean hasMarks = trace.styles.contains(Trace.Style.MARKS);
    BasicStroke stroke = stroke(1.1f, trace.dash);
    Shape symbol = symbol(index, points.size() > MANY_POINTS ? 0.9f : 1.5f);
    XYErrorRenderer renderer = new XYErrorRenderer();
    renderer.setDefaultLinesVisible(isLine);
    renderer.setDrawSeriesLineAsPath(true);
    renderer.setDefaultShapesVisible(hasMarks);
    renderer.setDrawOutlines(false);
    renderer.setDrawXError(points.stream().anyMatch(each -> each.left() < each.right()));
    renderer.setDrawYError(points.stream().anyMatch(each -> each.error() > 0));
    renderer.setCapLength(0);
    renderer.setErrorStroke(stroke(0.6f, 0));
    renderer.setSeriesPaint(0, colour);
    renderer.setSeriesStroke(0, stroke);
    renderer.setSeriesShape(0, symbol);
    frame.setDataset(index + 1, data);
    frame.setRenderer(index + 1, renderer);
    entry.setShape(symbol);
    entry.setShapeVisible(hasMarks);
    entry.setLine(new Line2D.Double(-7, 0, 7, 0));
    entry.setLineVisible(isLine);
    entry.setLinePaint(colour);
    entry.setLineStroke(stroke);
    return entry;
  }

  private static BasicStroke stroke(float width, int dash) {
    int pattern = dash % (DASHES.length + 1);
    return new BasicStroke(
        width,
        BasicStroke.CAP_BUTT,
        BasicStroke.JOIN_ROUND,
        1,
        pattern == 0 ? null : DASHES[pattern - 1],
        0);
  }

  private static Shape symbol(int index, float radius) {
    return switch (index % 4) {
      case 0 -> new Ellipse2D.Double(-radius, -radius, 2 * radius, 2 * radius);
      case 1 -> new Rectangle2D.Double(-radius, -radius, 2 * radius, 2 * radius);
      case 2 -> ShapeUtils.createUpTriangle(1.2f * radius);
      default -> ShapeUtils.createDiamond(1.3f * radius);
    };
  }

  private void addGuides() {
    for (Interval band : plot.bands) {
      IntervalMarker shade =
          new IntervalMarker(x.place(band.low()), x.place(band.high()), Color.GRAY);
      shade.setAlpha(0.16f);
      shade.setOutlinePaint(null);
      frame.addDomainMarker(shade, Layer.BACKGROUND);
    }
    Arrays.stream(plot.levels).forEach(level -> addLine(new Plot.Mark("", false, level)));
    plot.marks.forEach(this::addLine);
  }

  private void addLine(Plot.Mark mark) {
    ValueMarker line =
        new ValueMarker((mark.isVertical() ? x : y).place(mark.at()), Color.GRAY, stroke(0.5f, 1));
    line.setLabel(mark.label().isEmpty() ? null : mark.label());
    line.setLabelFont(font.at(PrintFont.SMALL));
    line.setLabelBackgroundColor(new Color(0, true));
    line.setLabelAnchor(RectangleAnchor.TOP_RIGHT);
    line.setLabelTextAnchor(mark.isVertical() ? TextAnchor.TOP_LEFT : TextAnchor.BOTTOM_RIGHT);
    if (mark.isVertical()) {
      frame.addDomainMarker(line, Layer.BACKGROUND);
    } else {
      frame.addRangeMarker(line, Layer.BACKGROUND);
    }
  }
}
