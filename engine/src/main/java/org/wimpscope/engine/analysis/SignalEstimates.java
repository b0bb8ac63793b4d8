package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.Consistency;
import org.wimpscope.engine.estimate.limits.BestModel;
import org.wimpscope.engine.estimate.limits.Bounds;
import org.wimpscope.engine.estimate.limits.ExcessTest;
import org.wimpscope.engine.estimate.limits.HistFactory;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.Misfit;
import org.wimpscope.engine.estimate.limits.RegionScan;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Interaction;

/** The part of {@link Estimates} that asks whether there is a signal. */
public final class SignalEstimates {
  /** About the share by which the seasons change a rate. */
  private static final double SEASONAL = 0.1;

  /** In GeV: a fit of the background alone needs the model of some mass. */
  private static final double ANY_MASS = 100;

  private static final String MOSTLY_BACKGROUND =
      ". So the events are mostly background, as in most real spectra; the limit allows for that,"
          + " and holds";

  private final List<Observation> spectral;
  private final Options options;
  private final MassEstimates mass;
  private final Supplier<SignalSearch> search;
  private final Workers workers;
  private final Map<String, Lazy<double[]>> cells = new HashMap<>();
  private final Lazy<Verdict> verdict;
  private final Lazy<Outcome<RegionScan>> scan = new Lazy<>(() -> search().scan(this::cells));
  private final Lazy<Outcome<Regions>> regions =
      new Lazy<>(() -> scan.get().flatMap(search()::regions));
  private final Lazy<Outcome<BestModel>> best = new Lazy<>(this::findBest);

  SignalEstimates(
      List<Observation> observations,
      Options options,
      MassEstimates mass,
      @Nullable Supplier<SignalSearch> shared,
      Workers workers) {
    spectral = observations.stream().filter(Observation::hasEnergies).toList();
    this.options = options;
    this.mass = mass;
    this.workers = workers;
    search =
        shared != null
            ? shared
            : searchOf(spectral.stream().map(each -> each.instrument).toList(), options);
    spectral.forEach(each -> cells.put(each.name(), new Lazy<>(each::cellCounts)));
    verdict = new Lazy<>(this::decide);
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
    return requireNonNull(cells.get(detector.name())).get();
  }

  public Verdict verdict() {
    return verdict.get();
  }

  private Verdict decide() {
    Verdict first = ofBackground();
    if (!first.state().admitsSignal() || !mass.allowsFreeHalo()) {
      return first;
    }
    Double fitted =
        options.wimpMass() != null
            ? null
            : mass.fromShapes().flatMap(MassEstimate::value).optional().orElse(null);
    return new Consistency(
            mass.withExposures(), options.wimpMass(), Math.pow(SEASONAL * seasonsApart(), -2))
        .fault(fitted)
        .map(
            fault ->
                new Verdict(
                    Verdict.State.INCONSISTENT,
                    words(fault) + (search().isStated() ? "" : MOSTLY_BACKGROUND),
                    first.pValue(),
                    first.significance()))
        .orElse(first);
  }

  private Verdict ofBackground() {
    if (search().searched().isEmpty()) {
      return Verdict.assumed("there are no energies in which to look for a signal");
    }
    if (!search().isStated()) {
      List<String> names =
          search().searched().stream()
              .filter(detector -> !detector.isStated())
              .map(detector -> detector.name())
              .toList();
      return Verdict.assumed(
          "a signal cannot be told from background, since "
              + (names.size() == 1
                  ? names.get(0) + " has"
                  : names.get(0) + " and " + (names.size() - 1) + " more have")
              + (search().searched().stream().allMatch(SearchedDetector::hasBackground)
                  ? " only a lower bound of the background"
                  : " no stated background, or no exposure for it"));
    }
    Outcome<ExcessTest.Excess> test = search().test().of(this::cells, workers);
    if (test instanceof Outcome.Unavailable<ExcessTest.Excess> none) {
      return new Verdict(
          Verdict.State.NO_EXCESS, "none can be shown, since " + none.reason(), null, null);
    }
    boolean isExcess = test.get().pValue() < Verdict.EXCESS;
    return new Verdict(
        isExcess ? Verdict.State.EXCESS : Verdict.State.NO_EXCESS,
        isExcess
            ? "a WIMP fits far better than the stated background alone"
            : "no WIMP fits significantly better than the stated background alone",
        test.get().pValue(),
        test.get().sigmas());
  }

  private String words(Consistency.Fault fault) {
    String p =
        fault.pValue() < 1e-300 ? " (p < 1e-300)" : " (p = " + Digits.of(fault.pValue(), 2) + ")";
    Double given = options.wimpMass();
    Interaction assumed = spectral.get(0).setup().interaction();
    boolean isUsual = assumed.equals(Interaction.SCALAR);
    String wimp =
        (given == null ? "WIMP" : "WIMP of " + Digits.of(given) + " GeV")
            + (isUsual ? "" : " (" + assumed.words() + ")");
    boolean hasOneTarget =
        spectral.stream()
                .map(each -> each.setup().detector().target().components())
                .distinct()
                .count()
            == 1;
    return fault.kind() == Consistency.Kind.SHAPES
        ? "no "
            + wimp
            + " fits the spectra, in any halo with speeds below "
            + Digits.of(Fineness.TOP_SPEED)
            + " km/s"
            + p
        : (hasOneTarget ? "the detectors'" : "the targets'")
            + " rates disagree: no "
            + (isUsual ? "spin-independent " : "")
            + wimp
            + " gives them all in one halo"
            + p;
  }

  /** Twice the furthest that a detector's mean phase of the year lies from that of all. */
  private double seasonsApart() {
    List<double[]> phases =
        spectral.stream()
            .flatMap(each -> each.timedLiveTime().optional().stream())
            .filter(live -> live.liveDays() > 0)
            .map(
                live -> new double[] {live.meanCos(Cycle.ANNUAL, 1), live.meanSin(Cycle.ANNUAL, 1)})
            .toList();
    double[] mean = new double[2];
    phases.forEach(phase -> Vectors.addScaled(mean, 1.0 / phases.size(), phase));
    return 2
        * phases.stream()
            .mapToDouble(phase -> Math.hypot(phase[0] - mean[0], phase[1] - mean[1]))
            .max()
            .orElse(0);
  }

  /** Null unless there is an excess. */
  public @Nullable Outcome<Regions> regions() {
    return verdict().state() == Verdict.State.EXCESS ? regions.get() : null;
  }

  /** The stated backgrounds, with the best WIMP of the chosen halo if they need one. */
  Outcome<BestModel> bestModel() {
    return best.get();
  }

  private Outcome<BestModel> findBest() {
    Outcome<BestModel> alone = search().background(this::cells, ANY_MASS);
    Double p = verdict().pValue();
    boolean needsSignal = p == null ? alone.isKnown() && !fits(alone) : p < Verdict.EXCESS;
    return needsSignal && scan.get().isKnown() ? scan.get().map(search()::bestModel) : alone;
  }

  private static boolean fits(Outcome<BestModel> model) {
    return model.isKnown() && model.get().misfits().isEmpty();
  }

  /** With an excess there are none, since some halo then fits, if not the chosen one. */
  List<Misfit> misfits() {
    return verdict().state() == Verdict.State.EXCESS
        ? List.of()
        : bestModel().optional().map(BestModel::misfits).orElse(List.of());
  }

  private Set<String> misfitNames() {
    return misfits().stream().map(Misfit::detector).collect(Collectors.toSet());
  }

  /** The likelihood of a WIMP of some GeV in the chosen halo. */
  public Outcome<HistFactory> export(double wimpMass) {
    return search().export(this::cells, wimpMass);
  }

  Map<String, Double> impacts(double wimpMass, double limit) {
    return search().impacts(this::cells, wimpMass, limit);
  }

  /**
   * With the expected limits, and perhaps each detector's own. Some detector must have an exposure.
   */
  List<Bounds.Found> limits(List<Hypothesis> hypotheses, boolean withEach) {
    return search()
        .limits(hypotheses, this::cells, misfitNames(), Limit.Wanted.BOTH, withEach, workers);
  }

  /** From bounds that many experiments share. */
  public List<Bounds.Found> limits(Bounds shared) {
    // Most experiments fit without a scan of the masses.
    Outcome<BestModel> quick = search().withSignal(this::cells, shared.firstMass());
    Set<String> misfit = !quick.isKnown() || fits(quick) ? Set.of() : misfitNames();
    return shared.of(this::cells, misfit, Limit.Wanted.OBSERVED, workers);
  }
}
