package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.TimeModel;
import org.wimpscope.engine.physics.Times;

/**
 * One detector's part of a fit in time and energy. Its arrays are by the bins of a {@link
 * TimeModel}.
 */
public final class FitInTime {
  /**
   * One step of time, over all energies.
   *
   * @param start in days since 1970
   * @param fit the signal and the backgrounds together
   */
  public record Step(
      double start,
      double end,
      double liveDays,
      double events,
      double fit,
      double signal,
      Map<String, Double> backgrounds) {}

  /** A half-life that was fitted, in days. */
  public record HalfLife(double value, @JsonProperty("interval_68") Interval interval68) {}

  final SearchedDetector detector;
  final TimeModel model;
  final double[] counts;
  final double[] means;
  final double[] signal;
  final List<double[]> backgrounds;
  private final double mass;
  private final Function<Parameter, Measurement> fitted;

  FitInTime(
      SearchedDetector detector,
      double mass,
      double[] counts,
      double[] means,
      double[] signal,
      List<double[]> backgrounds,
      Function<Parameter, Measurement> fitted) {
    this.detector = detector;
    model = requireNonNull(detector.timeModel());
    this.mass = mass;
    this.counts = counts;
    this.means = means;
    this.signal = signal;
    this.backgrounds = backgrounds;
    this.fitted = fitted;
  }

  /** As one of so many detectors that are tested. */
  public TimeTest test(int detectors) {
    return new TimeResiduals(this).test(ChiSquared.IMPLAUSIBLE / detectors);
  }

  private double[] byStep(double[] values) {
    int bins = model.bins().size();
    return Vectors.tabulate(
        model.steps().count(), step -> Arrays.stream(values, step * bins, (step + 1) * bins).sum());
  }

  private List<Background> components() {
    return detector.detector().response().backgrounds();
  }

  private double[][] eventsByStep() {
    return Stream.concat(Stream.of(signal), backgrounds.stream())
        .map(this::byStep)
        .toArray(double[][]::new);
  }

  public List<Step> steps() {
    double[][] parts = eventsByStep();
    double[] events = byStep(counts);
    double[] fit = byStep(means);
    List<Step> steps = new ArrayList<>();
    for (LiveTime live : model.liveTimes()) {
      List<LiveTime.Period> periods = live.periods();
      int j = steps.size();
      Map<String, Double> named = new LinkedHashMap<>();
      components().forEach(each -> named.put(each.name(), parts[named.size() + 1][j]));
      steps.add(
          new Step(
              Times.days(periods.get(0).start()),
              Times.days(periods.get(periods.size() - 1).end()),
              live.liveDays(),
              events[j],
              fit[j],
              parts[0][j],
              named));
    }
    return steps;
  }

  /** By name, of the backgrounds whose half-lives are free and that have any events. */
  public Map<String, HalfLife> halfLives() {
    Map<String, HalfLife> named = new LinkedHashMap<>();
    for (int c = 0; c < backgrounds.size(); c++) {
      if (components().get(c).hasFreeHalfLife() && Vectors.sum(backgrounds.get(c)) > 0) {
        double[] days =
            model.halfLives(
                c,
                parameter -> {
                  Measurement found = fitted.apply(parameter);
                  return new double[] {
                    found.value(), found.value() - found.error(), found.value() + found.error()
                  };
                });
        named.put(
            components().get(c).name(), new HalfLife(days[0], new Interval(days[1], days[2])));
      }
    }
    return named;
  }

  /** The fitted events, by the start of each run that has live time. */
  public Map<Long, Double> byRun() {
    return detector.byRun(eventsByStep(), mass);
  }
}
