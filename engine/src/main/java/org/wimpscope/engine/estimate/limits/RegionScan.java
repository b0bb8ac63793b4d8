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
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Tails;

/**
 * Finds {@link Regions}: where the profile deviance exceeds its least by less than a χ² of two
 * degrees.
 */
public final class RegionScan {
  private static final double RISE_68 = -2 * Math.log(Tails.twoSided(1));
  private static final double RISE_95 = -2 * Math.log(0.05);

  /** The scan is refined until this many masses lie in the 95% region, or for so many rounds. */
  private static final int WANTED = 40;

  private static final int MAX_ROUNDS = 12;

  private record Tried(SignalModel signal, Data data, Fit best) {
    double events() {
      return best.values()[0];
    }
  }

  private final List<SearchedDetector> searched;

  private final TreeMap<Double, Tried> tried = new TreeMap<>();

  /** Scans the masses. */
  RegionScan(List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    this.searched = searched;

    List<Double> masses = new ArrayList<>(MassGrid.forCurves(searched));
    boolean isFree = MassGrid.ofReadySignals(searched).isEmpty();
    if (isFree) {
      masses.add(MassEstimate.HEAVIEST);
    }
    for (int round = 0; round < MAX_ROUNDS && !masses.isEmpty(); round++) {
      List<SignalModel> signals = SignalModel.inHalo(searched, masses);
      Data data = signals.get(0).data(searched, cells);
      Fit background = new Profile(signals.get(0).model()).withoutSignal(data);
      for (int j = 0; j < masses.size(); j++) {
        Fit best = new Profile(signals.get(j).model()).best(data, background);
        tried.put(masses.get(j), new Tried(signals.get(j), data, best));
      }
      masses = isFree ? between(inside(RISE_95)) : List.of();
    }
  }

  public BestModel bestModel() {
    Tried best = best().getValue();
    return new BestModel(searched, best().getKey(), best.signal, best.data, best.best);
  }

  Regions regions() {
    Map.Entry<Double, Tried> best = best();
    return new Regions(
        best.getKey(),
        best.getValue().events() / best.getValue().signal.perStrength(),
        slices(RISE_68),
        slices(RISE_95),
        inside(RISE_95).contains(MassEstimate.HEAVIEST),
        bestModel().goodnessOfFit());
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
}
