package org.wimpscope.jobs.report;

import static java.util.Objects.requireNonNullElse;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.DateAxis;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.axis.TickType;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.ui.TextAnchor;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;

/**
 * One axis of a printed plot.
 *
 * @param unit values are divided by this before they are drawn
 */
record PrintedAxis(ValueAxis drawn, double unit) {
  private static final double MILLIS_PER_DAY = 86_400_000;
  private static final int MAX_DECADES = 14;
  private static final int MAX_LABELS = 7;

  /** Of a linear range, at each end that the data set. */
  private static final double MARGIN = 0.04;

  /** For the values that it must show, of which there is at least one. */
  static PrintedAxis of(Plot.Axis axis, DoubleStream values, PrintFont font) {
    boolean isLog = axis.scale() == Plot.Scale.LOG;
    DoubleSummaryStatistics shown =
        values.filter(each -> Double.isFinite(each) && (!isLog || each > 0)).summaryStatistics();
    PrintedAxis printed = isLog ? log(axis, shown) : linear(axis, shown);
    ValueAxis drawn = printed.drawn;
    drawn.setLabel(font.printable(drawn.getLabel()));
    drawn.setLabelFont(font.at(PrintFont.LARGE));
    drawn.setLabelInsets(new RectangleInsets(1, 1, 1, 1));
    drawn.setTickLabelFont(font.at(PrintFont.SMALL));
    drawn.setTickLabelInsets(new RectangleInsets(2, 3, 1, 3));
    drawn.setAxisLineVisible(false);
    drawn.setTickMarkPaint(Color.BLACK);
    drawn.setTickMarkStroke(new BasicStroke(0.5f));
    drawn.setTickMarkInsideLength(4);
    drawn.setTickMarkOutsideLength(0);
    drawn.setMinorTickMarksVisible(true);
    drawn.setMinorTickMarkInsideLength(2);
    drawn.setMinorTickMarkOutsideLength(0);
    return printed;
  }

  /** What a logarithmic axis cannot show lies below its frame. */
  double place(double value) {
    return drawn instanceof LogAxis ? Math.max(value, drawn.getLowerBound() * 1e-9) : value / unit;
  }

  private static PrintedAxis log(Plot.Axis axis, DoubleSummaryStatistics shown) {
    Interval set = axis.range();
    double high =
        Double.isFinite(set.high()) ? set.high() : 1.5 * Math.max(shown.getMax(), 2 * set.low());
    double low =
        Double.isFinite(set.low())
            ? set.low()
            : Math.max(high / Math.pow(10, MAX_DECADES), Math.min(shown.getMin(), high / 2) / 1.5);
    LogAxis drawn = new Decades(axis.label());
    drawn.setSmallestValue(Double.MIN_NORMAL);
    drawn.setRange(low, high);
    return new PrintedAxis(drawn, 1);
  }

  private static PrintedAxis linear(Plot.Axis axis, DoubleSummaryStatistics shown) {
    Interval set = axis.range();
    double least = Double.isFinite(set.low()) ? set.low() : Math.min(shown.getMin(), set.high());
    double most = Double.isFinite(set.high()) ? set.high() : Math.max(shown.getMax(), least);
    double size = Math.max(Math.abs(least), Math.abs(most));
    double margin =
        most - least > 1e-12 * size ? MARGIN * (most - least) : size > 0 ? size / 10 : 1;
    double low =
        Double.isFinite(set.low())
            ? least
            : least > 0 ? Math.max(0, least - margin) : least - margin;
    double high = Double.isFinite(set.high()) ? most : most + margin;
    if (axis.scale() == Plot.Scale.DATE) {
      DateAxis drawn = new DateAxis(axis.label(), TimeZone.getTimeZone("UTC"), Locale.UK);
      drawn.setRange(low * MILLIS_PER_DAY, high * MILLIS_PER_DAY);
      return new PrintedAxis(drawn, 1 / MILLIS_PER_DAY);
    }
    // Very small or large values put their power of ten into the label's unit.
    int exponent =
        size > 0 && (size < 1e-2 || size >= 1e5) ? (int) Math.floor(Math.log10(size)) : 0;
    String label = axis.label();
    String power = PrintFont.powerOfTen(exponent);
    NumberAxis drawn =
        new Steps(
            exponent == 0
                ? label
                : label.matches(".*\\([^(]*\\)")
                    ? label.replaceFirst("\\(([^(]*)$", "(" + power + " $1")
                    : label + " (" + power + ")");
    double unit = Math.pow(10, exponent);
    drawn.setRange(low / unit, high / unit);
    return new PrintedAxis(drawn, unit);
  }

  /** A minor one if it has no label. */
  private static NumberTick tick(double value, @Nullable String label, RectangleEdge edge) {
    TextAnchor anchor =
        RectangleEdge.isTopOrBottom(edge) ? TextAnchor.TOP_CENTER : TextAnchor.CENTER_RIGHT;
    return new NumberTick(
        label == null ? TickType.MINOR : TickType.MAJOR,
        value,
        requireNonNullElse(label, ""),
        anchor,
        anchor,
        0);
  }

  /** The library's own ticks fall between the decades, and follow the machine's language. */
  private static final class Decades extends LogAxis {
    private static final long serialVersionUID = 1;

    Decades(String label) {
      super(label);
    }

    @Override
    public List<NumberTick> refreshTicks(
        Graphics2D page, AxisState state, Rectangle2D area, RectangleEdge edge) {
      double span = Math.log10(getUpperBound() / getLowerBound());
      int first = (int) Math.floor(Math.log10(getLowerBound()));
      int every = (int) Math.ceil(span / MAX_LABELS);
      boolean isPlain = getLowerBound() >= 1e-2 && getUpperBound() < 1e5;
      List<NumberTick> ticks = new ArrayList<>();
      for (int decade = first; decade <= first + span + 1; decade++) {
        for (int factor = 1; factor <= (every == 1 ? 9 : 1); factor++) {
          BigDecimal value = BigDecimal.valueOf(factor).scaleByPowerOfTen(decade);
          boolean isLabelled =
              factor == 1
                  ? decade % every == 0
                  : span < 1.7 && (factor == 2 || factor == 5 || (span < 0.5 && isPlain));
          String label =
              isPlain
                  ? value.toPlainString()
                  : (factor == 1 ? "" : factor + "×") + PrintFont.powerOfTen(decade);
          double at = value.doubleValue();
          if (at >= getLowerBound() * (1 - 1e-9) && at <= getUpperBound() * (1 + 1e-9)) {
            ticks.add(tick(at, isLabelled ? label : null, edge));
          }
        }
      }
      return ticks;
    }
  }

  /** Steps of 1, 2 or 5, with a true minus sign in any language. */
  private static final class Steps extends NumberAxis {
    private static final long serialVersionUID = 1;

    Steps(String label) {
      super(label);
    }

    @Override
    public List<NumberTick> refreshTicks(
        Graphics2D page, AxisState state, Rectangle2D area, RectangleEdge edge) {
      double width = getRange().getLength();
      // The labels of a narrow range are long.
      double least = width / (width < 0.01 * Math.abs(getUpperBound()) ? 4 : MAX_LABELS);
      int place = (int) Math.floor(Math.log10(least));
      int factor =
          IntStream.of(1, 2, 5)
              .filter(each -> each * Math.pow(10, place) >= least)
              .findFirst()
              .orElse(10);
      BigDecimal step = BigDecimal.valueOf(factor).scaleByPowerOfTen(place).stripTrailingZeros();
      int minors = factor == 2 ? 4 : 5;
      double minor = step.doubleValue() / minors;
      List<NumberTick> ticks = new ArrayList<>();
      for (long i = (long) Math.ceil(getLowerBound() / minor - 1e-9);
          (double) i <= getUpperBound() / minor + 1e-9;
          i++) {
        String label =
            i % minors != 0
                ? null
                : i == 0
                    ? "0"
                    : step.multiply(BigDecimal.valueOf(i / minors))
                        .toPlainString()
                        .replace('-', '−');
        ticks.add(tick((double) i * minor, label, edge));
      }
      return ticks;
    }
  }
}
