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
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Profile;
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

  private record Tried(SignalModel signal, Data data, Fit best) {
    double events() {
      return best.values()[0];
    }
  }

  private final List<SearchedDetector> searched;
  private final Function<SearchedDetector, double[]> cells;

  private final TreeMap<Double, Tried> tried = new TreeMap<>();

  private RegionScan(List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    this.searched = searched;
    this.cells = cells;
  }

  static Outcome<Regions> of(
      List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    try {
      return Outcome.of(new RegionScan(searched, cells).scan());
    } catch (Profile.NoConvergence failed) {
      return Outcome.unavailable(String.valueOf(failed.getMessage()));
    }
  }

  private Regions scan() {
    List<Double> masses = new ArrayList<>(MassGrid.forCurves(searched));
    masses.add(MassEstimate.HEAVIEST);
    for (int round = 0; round < MAX_ROUNDS && !masses.isEmpty(); round++) {
      List<SignalModel> signals = SignalModel.inHalo(searched, masses);
      Data data = signals.get(0).data(searched, cells);
      Fit background = new Profile(signals.get(0).model()).withoutSignal(data);
      for (int j = 0; j < masses.size(); j++) {
        Fit best = new Profile(signals.get(j).model()).best(data, background);
        tried.put(masses.get(j), new Tried(signals.get(j), data, best));
      }
      masses = between(inside(RISE_95));
    }
    Map.Entry<Double, Tried> best = best();
    return new Regions(
        best.getKey(),
        best.getValue().events() / best.getValue().signal.perStrength(),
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
      Profile profile = new Profile(here.signal.model());
      DoubleUnaryOperator excess =
          events -> profile.at(here.data, events, here.best.values()).deviance() - most;
      double events = here.events();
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

  private static Outcome<ChiSquared> goodness(Tried best) {
    Model model = best.signal.model();
    double[] values = best.best.values();
    double[][] means = model.at(values).means();
    double chi2 = 0;
    // The mass is fitted too.
    int freedom = -1;
    for (int i = 0; i < values.length; i++) {
      Parameter each = model.parameters().get(i);
      chi2 += Math.pow((values[i] - each.stated()) / each.error(), 2);
      freedom -= each.isConstrained() ? 0 : 1;
    }
    for (int k = 0; k < means.length; k++) {
      double[] expected = Vectors.cumulative(means[k]);
      double[] counts = Vectors.cumulative(best.data.counts()[k]);
      int bins = means[k].length;
      for (int from = 0, to = 1; to <= bins; to++) {
        double mean = expected[to] - expected[from];
        if (mean >= MIN_EXPECTED && (to == bins || expected[bins] - expected[to] >= MIN_EXPECTED)) {
          chi2 += Math.pow(counts[to] - counts[from] - mean, 2) / mean;
          freedom++;
          from = to;
        }
      }
    }
    return ChiSquared.of(chi2, freedom);
  }
}
