package org.wimpscope.jobs.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;

/** Points or a line in a plot. A row whose value is NaN is left out. */
public final class Trace<T> {
  /** The colour of measured points. */
  public static final int BLACK = 6;

  /** What a trace may be drawn with. */
  public enum Style {
    LINE,
    MARKS,

    GAPS,
    AREA
  }

  /** One row. Without an error that is 0, and without a span both ends are x. */
  record Point(double x, double y, double error, double left, double right) {}

  @JsonProperty final String name;
  @JsonProperty private final double[] x;
  @JsonProperty private final double[] y;
  @JsonProperty final Set<Style> styles;
  @JsonProperty private double @Nullable [] error;
  @JsonProperty private @Nullable List<Interval> span;
  @JsonProperty @Nullable Integer colour;
  @JsonProperty int dash;
  private final List<T> rows;

  private Trace(
      String name, List<T> rows, ToDoubleFunction<T> x, ToDoubleFunction<T> y, Style style) {
    this.name = name;
    this.rows = rows;
    this.x = rows.stream().mapToDouble(x).toArray();
    this.y = rows.stream().mapToDouble(y).toArray();
    styles = EnumSet.of(style);
  }

  public static <T> Trace<T> points(
      String name, List<T> rows, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
    return new Trace<>(name, rows, x, y, Style.MARKS);
  }

  /** Points with error bars. */
  public static <T> Trace<T> measured(
      String name, List<T> rows, ToDoubleFunction<T> x, Function<T, Outcome<Measurement>> y) {
    return points(name, rows, x, row -> number(y.apply(row).map(Measurement::value)))
        .error(row -> number(y.apply(row).map(Measurement::error)));
  }

  public static <T> Trace<T> line(
      String name, List<T> rows, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
    return new Trace<>(name, rows, x, y, Style.LINE);
  }

  /** The area between two lines, as a path along one and back along the other. */
  public static <T> Trace<Integer> area(
      String name, List<T> rows, ToDoubleFunction<T> x, Function<T, Interval> y) {
    int size = rows.size();
    IntFunction<T> row = i -> rows.get(i < size ? i : 2 * size - 1 - i);
    return new Trace<>(
        name,
        IntStream.range(0, 2 * size).boxed().toList(),
        i -> x.applyAsDouble(row.apply(i)),
        i -> i < size ? y.apply(row.apply(i)).low() : y.apply(row.apply(i)).high(),
        Style.AREA);
  }

  /** A line through two arrays of one length. */
  public static Trace<Integer> line(String name, double[] x, double[] y) {
    return line(name, IntStream.range(0, x.length).boxed().toList(), i -> x[i], i -> y[i]);
  }

  /** NaN for what is missing. */
  public static double number(@Nullable Double value) {
    return value == null ? Double.NaN : value;
  }

  /** NaN for what is missing. */
  public static double number(Outcome<Double> value) {
    return value.optional().orElse(Double.NaN);
  }

  public Trace<T> error(ToDoubleFunction<T> size) {
    error = rows.stream().mapToDouble(size).toArray();
    return this;
  }

  /** Horizontal bars. */
  public Trace<T> span(ToDoubleFunction<T> low, ToDoubleFunction<T> high) {
    span =
        rows.stream()
            .map(row -> new Interval(low.applyAsDouble(row), high.applyAsDouble(row)))
            .toList();
    return this;
  }

  /** A place in the palette; by default the trace's place in its plot. */
  public Trace<T> colour(int index) {
    colour = index;
    return this;
  }

  /** 0 is solid, 1 dashed, 2 dotted. */
  public Trace<T> dash(int index) {
    dash = index;
    return this;
  }

  public Trace<T> with(Style style) {
    styles.add(style);
    return this;
  }

  /** The rows that a plot's axes can show. Where gaps are drawn, the others have a y of NaN. */
  List<Point> drawn(Plot plot) {
    List<Point> points = new ArrayList<>();
    for (int i = 0; i < x.length; i++) {
      boolean hasValue = fits(y[i], plot.y);
      if (fits(x[i], plot.x) && (hasValue || styles.contains(Style.GAPS))) {
        points.add(
            new Point(
                x[i],
                hasValue ? y[i] : Double.NaN,
                error != null && Double.isFinite(error[i]) ? error[i] : 0,
                span == null ? x[i] : span.get(i).low(),
                span == null ? x[i] : span.get(i).high()));
      }
    }
    return points;
  }

  boolean isEmpty(Plot plot) {
    return drawn(plot).stream().allMatch(point -> Double.isNaN(point.y()));
  }

  private static boolean fits(double value, Plot.Axis axis) {
    return Double.isFinite(value) && (axis.scale() != Plot.Scale.LOG || value > 0);
  }
}
