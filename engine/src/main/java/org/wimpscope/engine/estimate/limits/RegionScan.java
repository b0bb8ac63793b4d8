package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * Finds {@link Regions}: where the profile deviance exceeds its least by less than a χ² of two
 * degrees.
 */
final class RegionScan {
  private static final double RISE_68 = -2 * Math.log(Tails.twoSided(1));
  private static final double RISE_95 = -2 * Math.log(0.05);

  /** The scan is refined until this many masses lie in the 95% region, or for so many rounds. */
  private static final int WANTED = 40;

  private static final int MAX_ROUNDS = 12;

  /** For χ², bins are joined until they expect this many events. */
  private static final double MIN_EXPECTED = 8;

  private record Tried(Signal signal, Likelihood.Fit best) {}

  private final List<SearchedDetector> searched;
  private final Function<SearchedDetector, double[]> cells;
  private final Likelihood data;
  private final TreeMap<Double, Tried> tried = new TreeMap<>();

  private RegionScan(List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    this.searched = searched;
    this.cells = cells;
    data = Likelihood.of(searched, cells);
  }

  static Outcome<Regions> of(
      List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    try {
      return Outcome.of(new RegionScan(searched, cells).scan());
    } catch (Likelihood.NoConvergence failed) {
      return Outcome.unavailable(String.valueOf(failed.getMessage()));
    }
  }

  private Regions scan() {
    List<Double> masses = new ArrayList<>(MassGrid.forCurves(searched));
    masses.add(MassEstimate.HEAVIEST);
    for (int round = 0; round < MAX_ROUNDS && !masses.isEmpty(); round++) {
      List<Signal> signals = Signal.inHalo(searched, masses);
      Likelihood.Fit background = data.withoutSignal(signals.get(0));
      for (int j = 0; j < masses.size(); j++) {
        tried.put(masses.get(j), new Tried(signals.get(j), data.best(signals.get(j), background)));
      }
      masses = between(inside(RISE_95));
    }
    Map.Entry<Double, Tried> best = best();
    return new Regions(
        best.getKey(),
        best.getValue().best.events() / best.getValue().signal.perStrength(),
        slices(RISE_68),
        slices(RISE_95),
        inside(RISE_95).contains(MassEstimate.HEAVIEST),
        goodness(best.getValue()));
  }

  private Map.Entry<Double, Tried> best() {
    return Collections.min(
        tried.entrySet(), Comparator.comparingDouble(each -> each.getValue().best.deviance()));
  }

  private List<Double> inside(double rise) {
    double most = best().getValue().best.deviance() + rise;
    return tried.entrySet().stream()
        .filter(
            each ->
                each.getValue().best.deviance() < most && each.getValue().signal.perStrength() > 0)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** New masses on both sides of each of some; none if those are enough. */
  private List<Double> between(List<Double> inside) {
    int parts = Math.max(2, Math.min(8, WANTED / Math.max(1, inside.size()) + 1));
    Set<Double> masses = new TreeSet<>();
    for (double mass : inside.size() < WANTED ? inside : List.<Double>of()) {
      for (Double low : Arrays.asList(tried.lowerKey(mass), mass)) {
        Double high = low == null ? null : tried.higherKey(low);
        for (int i = 1; low != null && high != null && i < parts; i++) {
          masses.add(low * Math.pow(high / low, (double) i / parts));
        }
      }
    }
    return List.copyOf(masses);
  }

  private List<Regions.Slice> slices(double rise) {
    double most = best().getValue().best.deviance() + rise;
    List<Regions.Slice> slices = new ArrayList<>();
    for (double mass : inside(rise)) {
      Tried here = requireNonNull(tried.get(mass));
      DoubleUnaryOperator excess =
          events -> data.at(here.signal, events, here.best).deviance() - most;
      double events = here.best.events();
      double step = 1 + Math.sqrt(events);
      double low =
          excess.applyAsDouble(0) > 0
              ? events
                  - Roots.above(
                      down -> excess.applyAsDouble(Math.max(0, events - down)), 0, step, 1e-4)
              : 0;
      double unit = 1 / here.signal.perStrength();
      slices.add(
          new Regions.Slice(mass, unit * low, unit * Roots.above(excess, events, step, 1e-4)));
    }
    return slices;
  }

  private Outcome<ChiSquared> goodness(Tried best) {
    double chi2 = 0;
    int freedom = -2;
    for (int k = 0; k < searched.size(); k++) {
      Channel channel = data.channels.get(k);
      double[] own = best.best.own()[k];
      double[] expected =
          Vectors.cumulative(channel.expected(best.signal.spectra()[k], best.best.events(), own));
      double[] counts = Vectors.cumulative(searched.get(k).bin(cells.apply(searched.get(k))));
      int bins = channel.bins();
      for (int from = 0, to = 1; to <= bins; to++) {
        double mean = expected[to] - expected[from];
        if (mean >= MIN_EXPECTED && (to == bins || expected[bins] - expected[to] >= MIN_EXPECTED)) {
          chi2 += Math.pow(counts[to] - counts[from] - mean, 2) / mean;
          freedom++;
          from = to;
        }
      }
      for (int p : channel.fitted()) {
        chi2 += Math.pow((own[p] - channel.stated()[p]) / channel.errors()[p], 2);
        freedom -= channel.isFree(p) ? 1 : 0;
      }
    }
    return ChiSquared.of(chi2, freedom);
  }
}
