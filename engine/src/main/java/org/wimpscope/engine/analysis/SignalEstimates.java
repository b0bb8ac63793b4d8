package org.wimpscope.engine.analysis;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.BestModel;
import org.wimpscope.engine.estimate.limits.CombinedLimits;
import org.wimpscope.engine.estimate.limits.ExcessTest;
import org.wimpscope.engine.estimate.limits.FitInTime;
import org.wimpscope.engine.estimate.limits.HistFactory;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.Masks;
import org.wimpscope.engine.estimate.limits.Misfit;
import org.wimpscope.engine.estimate.limits.RegionScan;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.math.Lazy;

/** The part of {@link Estimates} that asks whether there is a signal. */
public final class SignalEstimates {

  private final Supplier<SignalSearch> search;
  private final Workers workers;
  private final Lazy<TimeEstimates> time;
  private final Lazy<VerdictRules.Decision> decision;
  private final Map<SignalSearch, Outcome<RegionScan>> scans = new ConcurrentHashMap<>();
  private final Lazy<Outcome<Regions>> regions =
      new Lazy<>(() -> scan(withTimes()).flatMap(withTimes()::regions));
  private final Lazy<Outcome<BestModel>> best = new Lazy<>(this::findBest);
  private final Lazy<List<Misfit>> misfits = new Lazy<>(this::findMisfits);
  private final Lazy<Masks> masks = new Lazy<>(this::findMasks);

  SignalEstimates(
      List<Observation> observations,
      Options options,
      MassEstimates mass,
      @Nullable Supplier<SignalSearch> shared,
      BooleanSupplier isModulationSeen,
      Workers workers) {
    List<Observation> spectral = observations.stream().filter(Observation::hasEnergies).toList();
    this.workers = workers;
    search =
        shared != null
            ? shared
            : searchOf(spectral.stream().map(each -> each.instrument).toList(), options);
    time =
        new Lazy<>(
            () -> new TimeEstimates(search(), spectral, options.fitsTime(), isModulationSeen));
    decision =
        new Lazy<>(() -> new VerdictRules(search(), time(), mass, options, workers).decide());
  }

  /** What all experiments of the same instruments can share. */
  static Supplier<SignalSearch> searchOf(List<Instrument> instruments, Options options) {
    return new Lazy<>(
        () ->
            new SignalSearch(
                instruments.stream()
                    .filter(each -> each.model().known().size() > 0)
                    .map(
                        each ->
                            new SearchedDetector.Source(
                                each.model(),
                                each.setup().detector().exposure().total(),
                                each.signalKgDays(),
                                1))
                    .toList(),
                options.limits()));
  }

  public SignalSearch search() {
    return search.get();
  }

  private double[] cells(SearchedDetector detector) {
    return time().counts(detector);
  }

  TimeEstimates time() {
    return time.get();
  }

  private Outcome<RegionScan> scan(SignalSearch some) {
    return scans.computeIfAbsent(some, key -> some.scan(this::cells));
  }

  /** The detectors that the verdict's test rests on, with any times that it used. */
  private SignalSearch withTimes() {
    return time().of(tested());
  }

  /** All detectors as their limits take them. */
  private SignalSearch forLimits() {
    return time().of(search(), masks.get());
  }

  /** The names of those whose limits and tests use their times. */
  List<String> timed() {
    return time().tests().isEmpty()
        ? List.of()
        : forLimits().searched().stream()
            .filter(each -> each.timeModel() != null)
            .map(SearchedDetector::name)
            .toList();
  }

  /** By name, of the detectors whose times were fitted. */
  Map<String, FitInTime> fitsInTime() {
    return time().fits(verdict().state() == Verdict.State.EXCESS, this::scan);
  }

  public Verdict verdict() {
    return decision.get().verdict();
  }

  private SignalSearch tested() {
    return decision.get().tested();
  }

  /** True if an excess stands only without this detector. */
  boolean leavesOut(String detector) {
    return verdict().state() == Verdict.State.EXCESS
        && search().names().contains(detector)
        && !decision.get().fitted().names().contains(detector);
  }

  /** The best model of the detectors that show an excess. */
  Outcome<BestModel> ofExcess() {
    return scan(withTimes()).map(withTimes()::bestModel);
  }

  /** Null unless there is an excess. */
  public @Nullable Outcome<Regions> regions() {
    return verdict().state() == Verdict.State.EXCESS ? regions.get() : null;
  }

  /** The stated backgrounds, with the best WIMP of the chosen halo if they need one. */
  Outcome<BestModel> bestModel() {
    return best.get();
  }

  /** The same with the times, where they fit. */
  Outcome<BestModel> bestModelWithTimes() {
    if (timed().isEmpty()) {
      return bestModel();
    }
    SignalSearch stated = time().of(search().among(SearchedDetector::isStated), masks.get());
    return bestModel()
        .flatMap(
            best ->
                best.hasSignal() || verdict().state() == Verdict.State.EXCESS
                    ? scan(stated).map(stated::bestModel)
                    : stated.background(this::cells, TimeEstimates.ANY_MASS));
  }

  private Outcome<BestModel> findBest() {
    Outcome<BestModel> alone = search().background(this::cells, TimeEstimates.ANY_MASS);
    Double p = verdict().pValue();
    boolean isWhole = tested().equals(search().among(SearchedDetector::isStated));
    boolean needsSignal =
        (p == null || !isWhole) ? alone.isKnown() && !fits(alone) : p < Verdict.EXCESS;
    Outcome<RegionScan> all =
        needsSignal
            ? scan(search().among(SearchedDetector::isStated))
            : Outcome.unavailable("none is needed");
    return all.isKnown() ? all.map(search()::bestModel) : alone;
  }

  private static boolean fits(Outcome<BestModel> model) {
    return model.isKnown()
        && model.get().misfits().isEmpty()
        && model.get().aboveTheRest().isEmpty();
  }

  /**
   * The detectors that show an excess have none, since some halo fits them, if not the chosen one.
   */
  private List<Misfit> findMisfits() {
    return bestModel()
        .optional()
        .map(model -> search().misfits(model, this::cells))
        .orElse(List.of())
        .stream()
        .filter(each -> verdict().state() != Verdict.State.EXCESS || leavesOut(each.detector()))
        .toList();
  }

  private Masks findMasks() {
    List<String> names = misfits.get().stream().map(Misfit::detector).toList();
    return Masks.find(
        search().searched().stream().filter(each -> names.contains(each.name())).toList(),
        this::cells);
  }

  /** In words: the regions that a detector's limits leave out. */
  String masked(String detector) {
    return masks
        .get()
        .where(search().among(each -> each.name().equals(detector)).searched().get(0));
  }

  /** The test without the masked regions; unavailable if there are none. */
  Outcome<ExcessTest.Excess> outsideMasks() {
    return misfits().stream().anyMatch(Misfit::isMasked)
        ? search().masked(masks.get()).test().of(this::cells, workers)
        : Outcome.unavailable("nothing is masked");
  }

  List<Misfit> misfits() {
    return misfits.get().stream()
        .map(each -> masks.get().mends(each.detector()) ? each.masked() : each)
        .toList();
  }

  /** The likelihood of a WIMP of some GeV in the chosen halo. */
  public Outcome<HistFactory> export(double wimpMass) {
    return time().of(search()).export(this::cells, wimpMass);
  }

  Map<String, Double> impacts(double wimpMass, double limit) {
    return forLimits().impacts(this::cells, wimpMass, limit);
  }

  /**
   * With the expected limits, and perhaps each detector's own. Some detector must have an exposure.
   */
  List<CombinedLimits.Found> limits(List<Hypothesis> hypotheses, boolean withEach) {
    return forLimits()
        .limits(hypotheses, this::cells, masks.get(), Limit.Wanted.BOTH, withEach, workers);
  }

  /** From bounds that many experiments share. */
  public List<CombinedLimits.Found> limits(CombinedLimits shared) {
    // Most experiments fit without a scan of the masses.
    Outcome<BestModel> quick = search().withSignal(this::cells, shared.firstMass());
    Masks needed = !quick.isKnown() || fits(quick) ? Masks.NONE : masks.get();
    return shared
        .in(time().of(search(), needed))
        .of(this::cells, needed, Limit.Wanted.OBSERVED, workers);
  }
}
