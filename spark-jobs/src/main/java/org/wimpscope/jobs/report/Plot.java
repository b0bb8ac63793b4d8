package org.wimpscope.jobs.report;

import static org.wimpscope.jobs.study.FigureSettings.ANY;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.jobs.study.FigureKind;
import org.wimpscope.jobs.study.FigureSettings;

/** Traces on two axes. The page and the files of figures draw it alike. */
public final class Plot implements Figure {
  /**
   * The label gives the quantity and its unit; an infinite end of the range is left to the data.
   */
  public record Axis(String label, Scale scale, Interval range) {
    public static Axis linear(String label) {
      return new Axis(label, Scale.LINEAR, ANY);
    }

    public static Axis log(String label) {
      return new Axis(label, Scale.LOG, ANY);
    }

    /** Of days since 1970. */
    public static Axis date() {
      return new Axis("date (UTC)", Scale.DATE, ANY);
    }

    public Axis between(double low, double high) {
      return new Axis(label, scale, new Interval(low, high));
    }

    /** With those ends that a user has set, unless the axis cannot show them. */
    private Axis overruled(Interval set) {
      DoublePredicate isSet = end -> Double.isFinite(end) && (scale != Scale.LOG || end > 0);
      double low =
          isSet.test(set.low()) ? set.low() : range.low() < set.high() ? range.low() : ANY.low();
      double high =
          isSet.test(set.high()) ? set.high() : range.high() > low ? range.high() : ANY.high();
      return between(low, high);
    }
  }

  /** How values are spaced along an axis. */
  public enum Scale {
    LINEAR,
    LOG,
    DATE
  }

  /** A labelled line across the plot, at a value of x or of y. */
  record Mark(String label, boolean isVertical, double at) {}

  /**
   * What makes it one of the main plots.
   *
   * @param suffix tells it from others of its kind and section; may be empty
   * @param shows the sentences with which its caption starts
   */
  record Main(FigureKind kind, String suffix, String shows) {}

  @JsonProperty final String title;
  @JsonProperty final String csv;
  @JsonProperty Axis x;
  @JsonProperty Axis y;
  @JsonProperty final List<Trace<?>> traces = new ArrayList<>();
  @JsonProperty final List<Mark> marks = new ArrayList<>();
  @JsonProperty double[] levels = {};
  @JsonProperty List<Interval> bands = List.of();
  @JsonProperty boolean wide;
  @JsonProperty @Nullable String caption;

  /** Its files, without their endings; null unless they were written. */
  @JsonProperty @Nullable String file;

  @Nullable Main main;

  /** True if it is a main plot only for a study whose `figures` name its kind. */
  boolean isOnRequest;

  public Plot(String title, String csv, Axis x, Axis y) {
    this.title = title;
    this.csv = csv;
    this.x = x;
    this.y = y;
  }

  public Plot add(Trace<?> trace) {
    traces.add(trace);
    return this;
  }

  /** Dashed lines at some values of y. */
  public Plot levels(double... values) {
    levels = values;
    return this;
  }

  public Plot markX(String label, double at) {
    marks.add(new Mark(label, true, at));
    return this;
  }

  public Plot markY(String label, double at) {
    marks.add(new Mark(label, false, at));
    return this;
  }

  /** Shaded ranges of x. */
  public Plot bands(List<Interval> ranges) {
    bands = ranges;
    return this;
  }

  public Plot wide() {
    wide = true;
    return this;
  }

  /** Gives it a caption that starts with some sentences, and files of its own. */
  public Plot main(FigureKind kind, String shows) {
    return main(kind, "", shows);
  }

  /** The same for one of several in a section. */
  public Plot main(FigureKind kind, String suffix, String shows) {
    main = new Main(kind, suffix, shows);
    return this;
  }

  /** Keeps x to what is drawn so far, so that further traces cannot widen it. */
  public Plot holdX() {
    DoubleSummaryStatistics all = points().mapToDouble(Trace.Point::x).summaryStatistics();
    x = all.getMax() > all.getMin() ? x.between(all.getMin(), all.getMax()) : x;
    return this;
  }

  /** Ends a logarithmic y some decades below what is drawn so far, whatever is added. */
  public Plot holdY(int decades) {
    if (y.scale() == Scale.LOG) {
      points()
          .mapToDouble(Trace.Point::y)
          .min()
          .ifPresent(lowest -> y = y.between(lowest / Math.pow(10, decades), y.range().high()));
    }
    return this;
  }

  /**
   * Lets y span whole decades, from the lowest point to some decades above the lowest point of the
   * highest trace. For curves that rise without end, and matter where they are low.
   */
  public Plot showLowest(int decades) {
    List<DoubleSummaryStatistics> all = exponents();
    if (!all.isEmpty()) {
      double low = all.stream().mapToDouble(DoubleSummaryStatistics::getMin).min().orElseThrow();
      double weakest =
          all.stream().mapToDouble(DoubleSummaryStatistics::getMin).max().orElseThrow();
      double top = all.stream().mapToDouble(DoubleSummaryStatistics::getMax).max().orElseThrow();
      y =
          y.between(
              Math.pow(10, Math.floor(low)),
              Math.pow(10, Math.floor(Math.min(top, weakest + decades)) + 1));
    }
    return this;
  }

  /** Ends a logarithmic y at most some decades below the peak of the lowest trace. */
  public Plot showHighest(int decades) {
    List<DoubleSummaryStatistics> all = exponents();
    if (!all.isEmpty()) {
      double low = all.stream().mapToDouble(DoubleSummaryStatistics::getMin).min().orElseThrow();
      double peak = all.stream().mapToDouble(DoubleSummaryStatistics::getMax).min().orElseThrow();
      y = y.between(Math.pow(10, Math.floor(Math.max(low, peak - decades))), y.range().high());
    }
    return this;
  }

  /** Of the values of each trace that has some within the range of x. */
  private List<DoubleSummaryStatistics> exponents() {
    return traces.stream()
        .map(
            each ->
                each.drawn(this).stream()
                    .filter(point -> x.range().contains(point.x()))
                    .mapToDouble(point -> Math.log10(point.y()))
                    .filter(Double::isFinite)
                    .summaryStatistics())
        .filter(each -> each.getCount() > 0)
        .toList();
  }

  /** Of all traces. */
  Stream<Trace.Point> points() {
    return traces.stream().flatMap(each -> each.drawn(this).stream());
  }

  void overrule(FigureSettings.Ranges set) {
    x = x.overruled(set.x());
    y = y.overruled(set.y());
  }

  boolean hasErrors() {
    return points().anyMatch(point -> point.error() > 0);
  }

  boolean isEmpty() {
    return traces.stream().allMatch(each -> each.isEmpty(this));
  }
}
