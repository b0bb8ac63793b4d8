package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;

import java.time.YearMonth;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.MixedSpeeds;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Summary;

/**
 * A detector's model in bins of time and energy: all bins of energy in the first step of time, then
 * those in the next. Thread-safe.
 */
public final class TimeModel {
  /** So many mixtures of a halo's phases give its mean and its first two harmonics. */
  private static final int SEASONS = 5;

  private final DetectorModel model;
  private final RunModel runs;
  private final TimeSteps steps;
  private final Bins bins;
  final Lazy<List<Bins.Component>> backgrounds = new Lazy<>(this::backgrounds);

  /** With at most so many steps. The detector must record energies, and have a live time. */
  public TimeModel(DetectorModel model, int mostSteps) {
    this.model = model;
    runs = RunModel.of(model);
    steps = TimeSteps.of(runs, model.backgrounds().components(), mostSteps);
    bins = Bins.ofCoarseCells(model);
  }

  public TimeSteps steps() {
    return steps;
  }

  /** By step. */
  public List<LiveTime> liveTimes() {
    LiveTime live = requireNonNull(model.setup().detector().exposure().liveTime());

    return steps.months().stream()
        .map(
            months ->
                live.sharedWithin(
                    Times.startOf(Collections.min(months)),
                    Times.startOf(Collections.max(months).plusMonths(1))))
        .toList();
  }

  /** Of the energy, in each step. */
  public Bins bins() {
    return bins;
  }

  public int size() {
    return steps.count() * bins.size();
  }

  /** From each month's counts by coarse cell. */
  public double[] counts(Function<YearMonth, double[]> coarse) {
    double[] counts = new double[size()];
    for (int step = 0; step < steps.count(); step++) {
      for (YearMonth month : steps.months().get(step)) {
        double[] cells = coarse.apply(month);
        for (int bin = 0; bin < bins.size(); bin++) {
          counts[step * bins.size() + bin] +=
              Arrays.stream(
                      cells,
                      bins.starts[bin] / Summary.COARSE,
                      bins.starts[bin + 1] / Summary.COARSE)
                  .sum();
        }
      }
    }
    return counts;
  }

  /** By bin of energy: the sum over the steps. */
  public double[] spectrum(double[] values) {
    double[] sums = new double[bins.size()];
    for (int i = 0; i < values.length; i++) {
      sums[i % sums.length] += values[i];
    }
    return sums;
  }

  private List<Bins.Component> backgrounds() {
    Backgrounds all = model.backgrounds();
    return IntStream.range(0, all.components().size())
        .mapToObj(
            c -> {
              RunBackground component = all.byRuns(c);
              double total = Vectors.sum(component.recorded(0));
              return new Bins.Component(
                  component.template(bins, steps, total > 0 ? 1 / total : 0),
                  Vectors.sum(bins.sum(all.shape(c, 0))),
                  null);
            })
        .toList();
  }

  /** In days: a background's half-life, which must be free, at some values of its parameter. */
  public double[] halfLives(int component, Function<Parameter, double[]> values) {
    FreeDecay decay = model.backgrounds().byRuns(component).decay(1, steps);
    return Arrays.stream(values.apply(decay.parameter())).map(decay::halfLife).toArray();
  }

  /**
   * Mixtures of a halo's phases with the weights (1 + cos)². They hold no harmonic beyond the
   * second, and each is a halo itself.
   */
  public static List<SpeedDistribution> seasons(Halo halo) {
    if (halo instanceof Halo.Steady) {
      return List.of(TabulatedSpeeds.sample(halo.average()));
    }
    List<SpeedDistribution> phases = halo.throughCycle();
    return IntStream.range(0, SEASONS)
        .<SpeedDistribution>mapToObj(
            season ->
                TabulatedSpeeds.sample(
                    new MixedSpeeds(
                        phases,
                        Vectors.tabulate(
                            Halo.PHASES,
                            phase ->
                                Math.pow(
                                        1
                                            + Math.cos(
                                                2
                                                    * Math.PI
                                                    * ((double) phase / Halo.PHASES
                                                        - (double) season / SEASONS)),
                                        2)
                                    / (1.5 * Halo.PHASES)))))
        .toList();
  }

  /**
   * A season's weight in a period. Its mixture holds 2/3 of the first harmonic, 1/6 of the next.
   */
  private static double weight(int season, int seasons, Cycle cycle, LiveTime.Period period) {
    double angle = 2 * Math.PI * season / seasons;
    IntToDoubleFunction harmonic =
        n ->
            period.meanCos(cycle, n) * Math.cos(n * angle)
                + period.meanSin(cycle, n) * Math.sin(n * angle);
    return seasons == 1
        ? 1
        : (1 + 3 * harmonic.applyAsDouble(1) + 12 * harmonic.applyAsDouble(2)) / seasons;
  }

  /**
   * For each kg and day: by WIMP, in the order of the {@link Morphing}, and by bin.
   *
   * @param inCells the same by cell, in the halo's mean over the live time
   */
  public double[][][] signals(
      List<Wimp> wimps, List<SpeedDistribution> seasons, Cycle cycle, double[][][] inCells) {
    List<double[][]> weights =
        runs.configurations.stream()
            .map(
                each ->
                    IntStream.range(0, seasons.size())
                        .mapToObj(
                            season ->
                                RunModel.weights(
                                    each,
                                    slice -> weight(season, seasons.size(), cycle, slice.period())))
                        .toArray(double[][]::new))
            .toList();
    List<Lazy<Mixture>> anchors = model.systematics.mixtures();
    List<Mixture.Part> stated = anchors.get(0).get().parts();
    Function<Readout, List<double[][]>> inSeasons =
        bare ->
            wimps.stream()
                .map(wimp -> bare.signals(Collections.nCopies(seasons.size(), wimp), seasons, 0))
                .toList();
    double[][][] all = new double[wimps.size()][anchors.size()][size()];
    for (int k = 0; k < stated.size(); k++) {
      Mixture.Part first = stated.get(k);
      List<double[][]> spectra = inSeasons.apply(first.bare());
      double[][] unchanged = inSteps(first, k, spectra, weights.get(k));
      for (int anchor = 0; anchor < anchors.size(); anchor++) {
        Mixture.Part part = anchors.get(anchor).get().parts().get(k);
        double[][] events =
            part.equals(first)
                ? unchanged
                : inSteps(
                    part,
                    k,
                    part.bare().equals(first.bare()) ? spectra : inSeasons.apply(part.bare()),
                    weights.get(k));
        for (int i = 0; i < all.length; i++) {
          Vectors.addScaled(all[i][anchor], part.size(), events[i]);
        }
      }
    }
    for (int i = 0; i < all.length; i++) {
      for (int anchor = 0; anchor < anchors.size(); anchor++) {
        makePositive(all[i][anchor], bins.sum(inCells[i][anchor]));
      }
    }
    return all;
  }

  /** By WIMP and bin, from its bare spectra by season and cell. */
  private double[][] inSteps(
      Mixture.Part part, int place, List<double[][]> spectra, double[][] weights) {
    RunModel.Configuration configuration = runs.configurations.get(place);
    List<double[]> kept = runs.keptByStretch(configuration, part.threshold());
    double[][] events = new double[spectra.size()][size()];
    for (int i = 0; i < events.length; i++) {
      steps.addTo(events[i], configuration, kept, bins, spectra.get(i), weights);
    }
    return events;
  }

  /**
   * A signal that only the fastest season gives dips below 0 in two harmonics. Such a bin of energy
   * keeps the rest of its course, and takes its total from the spectrum.
   */
  private void makePositive(double[] events, double[] spectrum) {
    BitSet dips = new BitSet();
    for (int i = 0; i < events.length; i++) {
      if (events[i] < 0) {
        dips.set(i % spectrum.length);
        events[i] = 0;
      }
    }
    double[] sums = spectrum(events);
    for (int i = 0; i < events.length; i++) {
      int bin = i % spectrum.length;
      events[i] *= dips.get(bin) && sums[bin] > 0 ? spectrum[bin] / sums[bin] : 1;
    }
  }

  /**
   * Shares each step's events out over its runs.
   *
   * @param events by step: those of the signal, and then those of each background
   * @return by the start of each run
   */
  public Map<Long, Double> byRun(double[][] events, Wimp wimp, SpeedDistribution halo) {
    Map<Long, Double> byRun = new HashMap<>();
    List<Mixture.Part> parts = model.systematics.mixtures().get(0).get().parts();
    Map<Integer, double[]> signals = new HashMap<>();
    for (int k = 0; k < parts.size(); k++) {
      signals.put(
          runs.configurations.get(k).index(),
          parts.get(k).bare().signals(List.of(wimp), List.of(halo), 0)[0]);
    }
    share(byRun, events[0], signals::get, true, slice -> 1);
    for (int c = 1; c < events.length; c++) {
      Background component = model.backgrounds().components().get(c - 1);
      share(
          byRun,
          events[c],
          model.backgrounds().byRuns(c - 1)::beforeTrigger,
          component.passesTrigger(),
          runs.courseOf(component));
    }
    return byRun;
  }

  private void share(
      Map<Long, Double> byRun,
      double[] events,
      IntFunction<double @Nullable []> spectrum,
      boolean passesTrigger,
      ToDoubleFunction<RunModel.Slice> course) {
    Map<Integer, double[]> spectra = new HashMap<>();
    Map<List<Object>, Double> kept = new HashMap<>();
    List<RunModel.Slice> slices = runs.slices();
    double[] weights = new double[slices.size()];
    double[] totals = new double[events.length];
    for (int i = 0; i < weights.length; i++) {
      Run run = slices.get(i).run();
      Efficiency efficiency = passesTrigger ? run.trigger().efficiency() : Efficiency.PERFECT;
      weights[i] =
          slices.get(i).share()
              * course.applyAsDouble(slices.get(i))
              * kept.computeIfAbsent(
                  List.of(run.configuration(), efficiency, run.trigger().threshold()),
                  key ->
                      Vectors.dot(
                          spectra.computeIfAbsent(
                              run.configuration(), index -> requireNonNull(spectrum.apply(index))),
                          runs.kept(efficiency, run.trigger().threshold(), 1)));
      totals[steps.of(slices.get(i).period())] += weights[i];
    }
    for (int i = 0; i < weights.length; i++) {
      int step = steps.of(slices.get(i).period());
      byRun.merge(
          slices.get(i).run().start(),
          weights[i] > 0 ? events[step] * weights[i] / totals[step] : 0,
          Double::sum);
    }
  }
}
