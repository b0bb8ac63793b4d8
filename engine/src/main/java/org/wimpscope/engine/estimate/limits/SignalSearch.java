package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.math.Lazy;

/**
 * Tests and limits for some detectors, whatever their events. An ensemble shares one. Thread-safe.
 */
public final class SignalSearch {
  /** The spectra of at most this many pairs of a detector and a hypothesis are held at once. */
  private static final int MAX_SPECTRA = 4000;

  /** In km/s, between the speeds at which η̃ is bounded, and the last of them. */
  private static final int SPEED_STEP = 50;

  private static final int FASTEST = 1000;

  private final LimitSettings settings;
  private final List<SearchedDetector> searched;

  /** Those that can give a limit. */
  private final List<SearchedDetector> exposed;

  private final Lazy<ExcessTest> test;

  public SignalSearch(List<SearchedDetector.Source> sources, LimitSettings settings) {
    this.settings = settings;
    searched = SearchedDetector.of(sources, settings);
    exposed = searched.stream().filter(SearchedDetector::hasExposure).toList();
    test = new Lazy<>(() -> new ExcessTest(searched));
  }

  public LimitSettings settings() {
    return settings;
  }

  public List<SearchedDetector> searched() {
    return searched;
  }

  /** True if a signal can be told from the background. */
  public boolean isStated() {
    return !searched.isEmpty() && searched.stream().allMatch(SearchedDetector::isStated);
  }

  public boolean hasExposure() {
    return !exposed.isEmpty();
  }

  /** The background must be stated. */
  public ExcessTest test() {
    return test.get();
  }

  /** For an excess. */
  public Outcome<Regions> regions(Function<SearchedDetector, double[]> cells) {
    return exposed.size() < searched.size()
        ? Outcome.unavailable(CrossSection.NO_EXPOSURE)
        : RegionScan.of(searched, cells);
  }

  /** Those that were asked for, or else a grid. */
  public List<Double> masses() {
    return settings.masses().isEmpty() ? MassGrid.forCurves(exposed) : settings.masses();
  }

  /** For a WIMP of some GeV, the steps that end at each round speed which a detector can see. */
  public List<Hypothesis> steps(double mass) {
    return IntStream.rangeClosed(1, FASTEST / SPEED_STEP)
        .mapToObj(i -> (double) SPEED_STEP * i)
        .filter(
            speed -> exposed.stream().anyMatch(detector -> detector.thresholdSpeed(mass) < speed))
        .map(speed -> new Hypothesis(mass, speed))
        .toList();
  }

  /** To be used for many experiments; there must be a hypothesis. */
  public Bounds bounds(List<Hypothesis> hypotheses, boolean withEach) {
    return new Bounds(exposed, hypotheses, settings.confidence(), withEach);
  }

  /** For one experiment, and any number of hypotheses. */
  public List<Bounds.Found> limits(
      List<Hypothesis> hypotheses,
      Function<SearchedDetector, double[]> cells,
      Limit.Wanted wanted,
      Workers workers) {
    List<Bounds.Found> found = new ArrayList<>();
    int atOnce = Math.max(1, MAX_SPECTRA / exposed.size());
    for (int from = 0; from < hypotheses.size(); from += atOnce) {
      List<Hypothesis> some = hypotheses.subList(from, Math.min(hypotheses.size(), from + atOnce));
      found.addAll(bounds(some, wanted != Limit.Wanted.EXPECTED).of(cells, wanted, workers));
    }
    return found;
  }
}
