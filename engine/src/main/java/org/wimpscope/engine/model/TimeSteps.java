package org.wimpscope.engine.model;

import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/** The steps of time of a likelihood. Each holds whole months, as the counts do. */
public final class TimeSteps {
  /** About the share by which the seasons change a WIMP's rate. */
  private static final double SEASONAL = 0.05;

  /** Of the span: a decay that stands for one of unknown half-life. */
  private static final double TYPICAL_HALF_LIFE = 0.1;

  public static final int FEWEST = 6;

  /**
   * The steps of all detectors together, beyond which each gets the fewest. It bounds the memory.
   */
  private static final int OF_ALL = 1200;

  /** All the time as one step. */
  static final TimeSteps ONE = new TimeSteps(List.of(List.of()));

  private final List<List<YearMonth>> months;
  private final Map<YearMonth, Integer> stepOfMonth = new HashMap<>();

  /** Some months, with their share of the exposure and the means of all that changes with time. */
  private record Group(List<YearMonth> months, double share, double[] means) {
    Group join(Group next) {
      double both = share + next.share;
      double[] joined = Vectors.times(means, share / both);
      Vectors.addScaled(joined, next.share / both, next.means);
      return new Group(
          Stream.concat(months.stream(), next.months.stream()).distinct().toList(), both, joined);
    }

    /** About the information that is lost if it is joined with another (Ward, 1963). */
    double loss(Group next) {
      return share
          * next.share
          / (share + next.share)
          * Math.pow(MathArrays.distance(means, next.means), 2);
    }
  }

  private TimeSteps(List<List<YearMonth>> months) {
    this.months = months;
    for (int step = 0; step < months.size(); step++) {
      for (YearMonth month : months.get(step)) {
        stepOfMonth.put(month, step);
      }
    }
  }

  /** By name, for detectors with so many events. A modulation needs many events to show. */
  public static Map<String, Integer> worthFor(Map<String, Double> events) {
    Map<String, Integer> steps = new HashMap<>();
    events.forEach(
        (name, own) ->
            steps.put(name, Math.max(FEWEST, Math.min(OF_ALL / events.size(), worthFor(own)))));
    return steps;
  }

  private static int worthFor(double events) {
    // Few different numbers, so that like experiments share their model.
    return events < 3e3 ? FEWEST : events < 3e4 ? 12 : events < 3e5 ? 24 : 48;
  }

  /** At most so many. The neighbours that differ least in the model are joined first. */
  static TimeSteps of(RunModel runs, List<Background> backgrounds, int most) {
    List<ToDoubleFunction<RunModel.Slice>> courses = new ArrayList<>();
    backgrounds.forEach(
        each -> courses.add(each.hasFreeHalfLife() ? typicalDecay(runs) : runs.courseOf(each)));
    Map<YearMonth, Group> byMonth = new TreeMap<>();
    for (RunModel.Configuration configuration : runs.configurations) {
      List<double[]> kept = runs.keptByStretch(configuration, 1);
      double[] efficiency = runs.kept(configuration.response().recordedEfficiency(), 0, 1);
      for (int s = 0; s < kept.size(); s++) {
        RunModel.Stretch stretch = configuration.stretches().get(s);
        double share = stretch.sum(slice -> 1);
        double[] means =
            DoubleStream.concat(
                    courses.stream().mapToDouble(course -> Math.sqrt(stretch.sum(course) / share)),
                    DoubleStream.of(
                        Vectors.dot(efficiency, kept.get(s)) / efficiency.length,
                        SEASONAL
                            * stretch.sum(slice -> slice.period().meanCos(Cycle.ANNUAL, 1))
                            / share,
                        SEASONAL
                            * stretch.sum(slice -> slice.period().meanSin(Cycle.ANNUAL, 1))
                            / share))
                .toArray();
        byMonth.merge(
            stretch.month(), new Group(List.of(stretch.month()), share, means), Group::join);
      }
    }
    List<Group> groups = new ArrayList<>(byMonth.values());
    while (groups.size() > most) {
      int least =
          IntStream.range(1, groups.size())
              .boxed()
              .min(Comparator.comparingDouble(i -> groups.get(i - 1).loss(groups.get(i))))
              .orElseThrow();
      groups.set(least - 1, groups.get(least - 1).join(groups.remove(least)));
    }
    return new TimeSteps(groups.stream().map(Group::months).toList());
  }

  private static ToDoubleFunction<RunModel.Slice> typicalDecay(RunModel runs) {
    double span =
        Times.days(runs.slices().get(runs.slices().size() - 1).period().end() - runs.origin());
    return slice ->
        slice.period().meanDecay(TYPICAL_HALF_LIFE * span, runs.origin()) / TYPICAL_HALF_LIFE;
  }

  public int count() {
    return months.size();
  }

  /** By step: its months that have live time. */
  public List<List<YearMonth>> months() {
    return months;
  }

  int of(YearMonth month) {
    return stepOfMonth.getOrDefault(month, 0);
  }

  /** The step of a period within one month. */
  public int of(LiveTime.Period period) {
    return of(Times.month(period.start()));
  }

  /**
   * Adds one configuration's events to those by step and bin.
   *
   * @param kept by stretch and cell
   * @param spectra by cell, before the triggers
   * @param weights by spectrum and stretch
   */
  void addTo(
      double[] events,
      RunModel.Configuration configuration,
      List<double[]> kept,
      Bins bins,
      double[][] spectra,
      double[][] weights) {
    for (int i = 0; i < spectra.length; i++) {
      double[] spectrum = spectra[i];
      IdentityHashMap<double[], double[]> known = new IdentityHashMap<>();
      for (int s = 0; s < kept.size(); s++) {
        double[] binned = known.computeIfAbsent(kept.get(s), shares -> bins.sum(spectrum, shares));
        int first = of(configuration.stretches().get(s).month()) * binned.length;
        for (int bin = 0; bin < binned.length; bin++) {
          events[first + bin] += weights[i][s] * binned[bin];
        }
      }
    }
  }
}
