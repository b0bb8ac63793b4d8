package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Halo;

/**
 * Tests and limits for some detectors, whatever their events. An ensemble shares one. Thread-safe.
 */
public final class SignalSearch {

  /** In km/s, between the speeds at which η̃ is bounded, and the last of them. */
  private static final int SPEED_STEP = 50;

  private static final int FASTEST = 1000;

  private final LimitSettings settings;
  private final List<SearchedDetector> searched;

  /** Those that can give a limit. */
  private final List<SearchedDetector> exposed;

  private final List<SearchedDetector> stated;
  private final Lazy<ExcessTest> test;
  private final Lazy<Double> expectedSignal = new Lazy<>(this::heavySignal);
  private final Map<Double, SignalModel> models = new ConcurrentHashMap<>();
  private final Map<List<Double>, List<SignalModel>> grids = new ConcurrentHashMap<>();
  private final Map<Set<String>, SignalSearch> subsets = new ConcurrentHashMap<>();

  private final Map<Map<String, Integer>, SignalSearch> bySteps = new ConcurrentHashMap<>();
  private final SearchedDetector.Seasons seasons;
  private final Lazy<SignalSearch> cautious = new Lazy<>(this::withFreeDecays);
  private final Lazy<SignalSearch> noisy = new Lazy<>(this::addUnstatedErrors);

  public SignalSearch(List<SearchedDetector.Source> sources, LimitSettings settings) {
    this(
        settings,
        SearchedDetector.of(sources, settings),
        new SearchedDetector.Seasons(settings.halo()));
  }

  private SignalSearch(
      LimitSettings settings, List<SearchedDetector> searched, SearchedDetector.Seasons seasons) {
    this.seasons = seasons;
    this.settings = settings;
    this.searched = searched;
    exposed = searched.stream().filter(SearchedDetector::hasExposure).toList();
    stated = searched.stream().filter(SearchedDetector::isStated).toList();
    test = new Lazy<>(() -> new ExcessTest(stated));
  }

  /** In some of the detectors alone. */
  public SignalSearch among(Predicate<SearchedDetector> isKept) {
    List<SearchedDetector> kept = searched.stream().filter(isKept).toList();
    return kept.size() == searched.size()
        ? this
        : subsets.computeIfAbsent(
            kept.stream().map(SearchedDetector::name).collect(Collectors.toSet()),
            key -> new SignalSearch(settings, kept, seasons));
  }

  /** With the likelihood of some detectors in time and energy, in at most so many steps by name. */
  public SignalSearch inTime(Map<String, Integer> steps) {
    Map<String, Integer> own = new HashMap<>(steps);
    own.keySet().retainAll(Set.copyOf(names()));
    return own.isEmpty()
        ? this
        : bySteps.computeIfAbsent(
            own,
            key ->
                new SignalSearch(
                    settings,
                    searched.stream()
                        .map(
                            each ->
                                own.containsKey(each.name())
                                    ? each.inTime(own.get(each.name()), seasons)
                                    : each)
                        .toList(),
                    seasons));
  }

  /**
   * The same search if no half-life were known, each decay had a steady part, and a WIMP's rate
   * were the same all year.
   */
  public SignalSearch cautious() {
    return cautious.get();
  }

  /** In words, the tables that seem to have errors which the study does not state. */
  public List<String> unstatedErrors() {
    return searched.stream().flatMap(each -> each.unstated.get().findings().stream()).toList();
  }

  /** The same search if they had those errors. */
  public SignalSearch withUnstatedErrors() {
    return noisy.get();
  }

  private SignalSearch addUnstatedErrors() {
    return new SignalSearch(
        settings,
        SearchedDetector.of(
            searched.stream().map(SearchedDetector::withUnstatedErrors).toList(), settings),
        seasons);
  }

  private SignalSearch withFreeDecays() {
    return new SignalSearch(
        settings,
        SearchedDetector.of(
            searched.stream().map(SearchedDetector::withAnyDecays).toList(), settings),
        new SearchedDetector.Seasons(new Halo.Steady(settings.halo().average())));
  }

  List<SearchedDetector> exposed() {
    return exposed;
  }

  public SignalSearch without(Collection<String> names) {
    return among(each -> !names.contains(each.name()));
  }

  /** The stated backgrounds that do not fit with the best signal of the chosen halo. */
  public List<Misfit> misfits(Function<SearchedDetector, double[]> cells) {
    // New masses are costly, and are not needed if one of the grid fits.
    return stated.isEmpty() || misfits(onGrid(cells), cells).isEmpty()
        ? List.of()
        : misfits(scan(cells), cells);
  }

  private List<Misfit> misfits(
      Outcome<RegionScan> scan, Function<SearchedDetector, double[]> cells) {
    return scan.map(this::bestModel).optional().map(best -> misfits(best, cells)).orElse(List.of());
  }

  /** A scan of the masses of the grid alone. */
  public Outcome<RegionScan> onGrid(Function<SearchedDetector, double[]> cells) {
    return converged(
        () ->
            RegionScan.rough(
                stated,
                cells,
                grid -> grids.computeIfAbsent(grid, key -> SignalModel.inHalo(stated, key))));
  }

  /**
   * The same from a fit. A few detectors with far too many events pull the signal up, and the fault
   * would then seem to lie with all the others.
   */
  public List<Misfit> misfits(BestModel best, Function<SearchedDetector, double[]> cells) {
    List<Misfit> above = best.aboveTheRest();
    SignalSearch rest =
        among(SearchedDetector::isStated).without(above.stream().map(Misfit::detector).toList());
    return !above.isEmpty()
            && 2 * rest.expectedSignal() > among(SearchedDetector::isStated).expectedSignal()
        ? Stream.concat(above.stream(), rest.misfits(cells).stream()).toList()
        : best.misfits();
  }

  /** With the masks of those that have any. */
  public SignalSearch masked(Masks masks) {
    return new SignalSearch(
        settings, stated.stream().flatMap(each -> masks.applyTo(each).stream()).toList(), seasons);
  }

  public List<String> names() {
    return searched.stream().map(SearchedDetector::name).toList();
  }

  /** The events of a heavy WIMP of unit strength; NaN if an exposure is not known. */
  public double expectedSignal() {
    return expectedSignal.get();
  }

  private double heavySignal() {
    List<Double> masses = MassGrid.forSearch(searched);
    return exposed.size() < searched.size()
        ? Double.NaN
        : masses.isEmpty()
            ? 0
            : SignalTemplate.events(
                SignalTemplates.of(
                        searched, List.of(Hypothesis.inHalo(masses.get(masses.size() - 1))))
                    .get(0));
  }

  public LimitSettings settings() {
    return settings;
  }

  public List<SearchedDetector> searched() {
    return searched;
  }

  public boolean hasExposure() {
    return !exposed.stream().allMatch(SearchedDetector::isControlRegion);
  }

  /** In the detectors whose backgrounds are stated. */
  public ExcessTest test() {
    return test.get();
  }

  /** For an excess; a scan of the masses. */
  public Outcome<RegionScan> scan(Function<SearchedDetector, double[]> cells) {
    return converged(() -> RegionScan.of(stated, cells));
  }

  public Outcome<Regions> regions(RegionScan scan) {
    return !stated.stream().allMatch(SearchedDetector::hasExposure)
        ? Outcome.unavailable(CrossSection.NO_EXPOSURE)
        : converged(() -> scan.regions(scan.bestMass(), bestModel(scan).goodnessOfFit()));
  }

  public BestModel bestModel(RegionScan scan) {
    return scan.bestModel(stated);
  }

  /** The fit of the stated backgrounds alone; the mass in GeV only says which model is at hand. */
  public Outcome<BestModel> background(Function<SearchedDetector, double[]> cells, double mass) {
    return fit(cells, mass, (signal, data) -> new Profile(signal.model()).withoutSignal(data));
  }

  /** The same with a WIMP of that mass. */
  public Outcome<BestModel> withSignal(Function<SearchedDetector, double[]> cells, double mass) {
    return fit(
        cells,
        mass,
        (signal, data) -> {
          Profile profile = new Profile(signal.model());
          return profile.best(data, profile.withoutSignal(data));
        });
  }

  /**
   * By name: the share by which a limit moves if a nuisance parameter is one fitted error higher.
   */
  public Map<String, Double> impacts(
      Function<SearchedDetector, double[]> cells, double mass, double limit) {
    return fit(
            cells,
            mass,
            (signal, data) ->
                new Profile(signal.model())
                    .at(data, limit * signal.perStrength(), data.globalObservables()))
        .optional()
        .map(BestModel::impacts)
        .orElse(Map.of());
  }

  private Outcome<BestModel> fit(
      Function<SearchedDetector, double[]> cells,
      double mass,
      BiFunction<SignalModel, Data, Fit> fitter) {
    if (stated.isEmpty()) {
      return Outcome.unavailable("no background is stated");
    }
    SignalModel signal =
        models.computeIfAbsent(mass, key -> SignalModel.inHalo(stated, List.of(key)).get(0));
    Data data = signal.data(stated, cells);
    return converged(() -> new BestModel(stated, mass, signal, data, fitter.apply(signal, data)));
  }

  static <T> Outcome<T> converged(Supplier<T> fit) {
    try {
      return Outcome.of(fit.get());
    } catch (Profile.NoConvergence failed) {
      return Outcome.unavailable(String.valueOf(failed.getMessage()));
    }
  }

  /**
   * In cm², by mass in GeV: the asymptotic median of the limits above the stated backgrounds; NaN
   * for none.
   */
  public double[] medianLimits(Function<SearchedDetector, double[]> cells, List<Double> masses) {
    return SignalModel.inHalo(stated, masses).stream()
        .mapToDouble(
            signal ->
                signal.perStrength() > 0
                    ? Profile.orElse(
                        () ->
                            new Asymptotics(
                                        signal.model(),
                                        signal.data(stated, cells),
                                        settings.confidence())
                                    .median
                                / signal.perStrength(),
                        Double.NaN)
                    : Double.NaN)
        .toArray();
  }

  /** The likelihood of a WIMP of some GeV in the chosen halo, for other programs. */
  public Outcome<HistFactory> export(Function<SearchedDetector, double[]> cells, double mass) {
    List<SearchedDetector> used =
        stated.stream().filter(each -> each.hasExposure() && !each.isNet()).toList();
    if (used.isEmpty()) {
      return Outcome.unavailable(
          "a likelihood needs a detector with counts, an exposure and a stated background");
    }
    SignalModel signal = SignalModel.inHalo(used, List.of(mass)).get(0);
    return signal.perStrength() > 0
        ? converged(
            () -> new HistFactory(used, signal, signal.data(used, cells), settings.confidence()))
        : Outcome.unavailable(Limit.UNSEEN);
  }

  /** Those that were asked for, or else a grid. */
  public List<Double> masses() {
    double heaviest = exposed.stream().mapToDouble(SearchedDetector::heaviest).max().orElse(0);
    return settings.masses().isEmpty()
        ? MassGrid.forCurves(exposed).stream().filter(mass -> mass <= heaviest).toList()
        : settings.masses();
  }

  /** For a WIMP of some GeV, the steps that end at each round speed which a detector can see. */
  public List<Hypothesis.Step> steps(double mass) {
    return IntStream.rangeClosed(1, FASTEST / SPEED_STEP)
        .mapToObj(i -> (double) SPEED_STEP * i)
        .filter(
            speed ->
                exposed.stream()
                    .anyMatch(
                        detector ->
                            detector.signalMasses().isEmpty()
                                && detector.thresholdSpeed(mass) < speed))
        .map(speed -> new Hypothesis.Step(mass, speed))
        .toList();
  }

  /** To be used for many experiments; there must be a hypothesis. */
  public CombinedLimits bounds(List<Hypothesis> hypotheses, boolean withEach) {
    return new CombinedLimits(exposed, hypotheses, settings, withEach);
  }

  /** For one experiment, and any number of hypotheses. */
  public List<CombinedLimits.Found> limits(
      List<Hypothesis> hypotheses,
      Function<SearchedDetector, double[]> cells,
      Masks masks,
      Limit.Wanted wanted,
      boolean withEach,
      Workers workers) {
    List<CombinedLimits.Found> found = new ArrayList<>();
    for (List<Hypothesis> some : SignalTemplates.inBatches(exposed, hypotheses)) {
      found.addAll(bounds(some, withEach).of(cells, masks, wanted, workers));
    }
    return found;
  }
}
