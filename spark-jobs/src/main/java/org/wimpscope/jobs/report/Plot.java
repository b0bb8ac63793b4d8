package org.wimpscope.jobs.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import org.wimpscope.engine.estimate.Interval;

/** Traces on two axes. */
@SuppressWarnings("UnusedVariable") // Jackson reads the fields.
public final class Plot implements Figure {
  /**
   * The label gives the quantity and its unit; an infinite end of the range is left to the data.
   */
  public record Axis(String label, Scale scale, Interval range) {
    private static final Interval ANY =
        new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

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
  }

  /** How values are spaced along an axis. */
  public enum Scale {
    LINEAR,
    LOG,
    DATE
  }

  /** A labelled line across the plot, at a value of x or of y. */
  private record Mark(String label, boolean isVertical, double at) {}

  @JsonProperty private final String title;
  @JsonProperty private final String csv;
  @JsonProperty private final Axis x;
  @JsonProperty private final Axis y;
  @JsonProperty private final List<Trace<?>> traces = new ArrayList<>();
  @JsonProperty private final List<Mark> marks = new ArrayList<>();
  @JsonProperty private double[] levels = {};
  @JsonProperty private List<Interval> bands = List.of();
  @JsonProperty private boolean wide;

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
}
