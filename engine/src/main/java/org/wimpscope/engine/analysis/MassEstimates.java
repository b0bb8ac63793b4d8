package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.FoldedMass;
import org.wimpscope.engine.estimate.folded.MassInfluence;
import org.wimpscope.engine.estimate.folded.Ratio;
import org.wimpscope.engine.estimate.folded.RatioEstimate;
import org.wimpscope.engine.estimate.folded.RatioFit;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.estimate.folded.SplittingEstimate;
import org.wimpscope.engine.estimate.folded.SplittingFit;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.summary.Setup;

/** The part of {@link Estimates} that chooses between matched speeds and the folded fit. */
public final class MassEstimates {
  /**
   * Taking an element's isotopes as one nucleus blurs speeds by a share s. That moves the mass and
   * the speeds by a tenth of their errors no sooner than at s² √N of this; found by trial.
   */
  private static final double ISOTOPE_LIMIT = 0.02;

  private final List<Observation> observations;
  private final Options options;
  private final Lazy<Boolean> onCompounds = new Lazy<>(this::hasFewPureTargets);
  final Workers workers;
  private final Optional<String> whyNoMass;
  private final Lazy<Boolean> isMatched;
  private final Lazy<Outcome<FoldedMass>> folded;
  private final Lazy<Outcome<MassEstimate>> shapes;
  private final Lazy<Outcome<WimpMass>> forSpeeds;
  private final Lazy<MassInfluence> influence;
  private final Lazy<List<RecordedSpectrum>> controls;
  private final Lazy<Outcome<SpectrumFit>> bestFit = new Lazy<>(this::findBestFit);

  MassEstimates(List<Observation> observations, Options options, Workers workers) {
    this.workers = workers;
    this.observations = observations;
    this.options = options;
    controls =
        new Lazy<>(
            () ->
                recorded(
                    observations.stream()
                        .filter(each -> each.detector().isControlRegion())
                        .toList()));
    isMatched = new Lazy<>(() -> allowsMatching(observations));
    whyNoMass =
        RecordedSpectrum.whyNoMass(
            observations.stream()
                .filter(Observation::hasEnergies)
                .map(Observation::setup)
                .toList());
    folded = new Lazy<>(() -> ifFittable(() -> FoldedMass.ofShapes(recorded(observations))));
    shapes =
        new Lazy<>(
            () ->
                isMatched.get()
                    ? MassFit.of(Estimates.spectra(observations)).map(fit -> fit)
                    : folded.get().map(fit -> fit));
    forSpeeds = new Lazy<>(() -> options.massFrom(shapes));
    influence =
        new Lazy<>(
            () ->
                isMatched.get()
                    ? MassInfluence.at(withEvents(), forSpeeds().get().value())
                    : folded.get().get().influence());
  }

  /** Those that the mass and the speeds come from. */
  List<Observation> observations() {
    return observations;
  }

  /** A fit of the mass or of the couplings, unless the kind of signal allows none. */
  <T> Outcome<T> ifFittable(Supplier<Outcome<T>> fit) {
    return whyNoMass.isPresent() ? Outcome.unavailable(whyNoMass.get()) : fit.get();
  }

  /** True if a free halo can be fitted to the spectra, at a mass that is given or fitted. */
  boolean allowsFreeHalo() {
    return whyNoMass.isEmpty() || options.wimpMass() != null;
  }

  /** The spectra of those observations that have one. */
  static List<RecordedSpectrum> recorded(List<Observation> observations) {
    return observations.stream().flatMap(each -> each.recorded().optional().stream()).toList();
  }

  List<RecordedSpectrum> controlRegions() {
    return controls.get();
  }

  private List<RecordedSpectrum> withEvents() {
    return recorded(observations).stream().filter(RecordedSpectrum::bearsOnShapes).toList();
  }

  /** True if some events of these detectors can be turned into speeds one by one. */
  public static boolean areInvertible(List<Setup> setups, double events) {
    return setups.stream()
        .allMatch(
            setup -> {
              Target target = setup.detector().target();
              return setup.interaction().equals(Interaction.SCALAR)
                  && setup.detector().response().isPlain()
                  && !target.isCompound()
                  && (target.components().size() == 1
                      || Math.pow(setup.nucleus().largestAlphaSpread(), 2) * Math.sqrt(events)
                          < ISOTOPE_LIMIT);
            });
  }

  private boolean allowsMatching(List<Observation> group) {
    List<Observation> spectral = group.stream().filter(Observation::hasEnergies).toList();
    return !options.alwaysFolds()
        && spectral.stream().allMatch(EventObservation.class::isInstance)
        && areInvertible(
            spectral.stream().map(Observation::setup).toList(),
            spectral.stream().mapToDouble(each -> (double) each.events()).sum());
  }

  /** True if the mass comes from matched speeds. */
  public boolean isMatched() {
    return isMatched.get();
  }

  /** True if a group's speeds need no folding: neither for themselves nor for the mass's error. */
  boolean isInvertible(List<Observation> group) {
    return options.wimpMass() == null ? isMatched() : allowsMatching(group);
  }

  /** True if the mass for speeds is fitted, and could not be without the compound targets. */
  boolean restsOnCompounds() {
    return onCompounds.get();
  }

  private boolean hasFewPureTargets() {
    return options.wimpMass() == null && FoldedMass.restsOnCompounds(withEvents());
  }

  /** From the shapes of the spectra alone. */
  public Outcome<MassEstimate> fromShapes() {
    return shapes.get();
  }

  /** Of the folded fit to the shapes; null unless it is asked for. */
  public @Nullable Outcome<CalibratedMass> calibrated() {
    int experiments = options.further().calibrate();
    return experiments == 0
        ? null
        : folded.get().flatMap(fit -> CalibratedMass.of(fit, experiments, workers));
  }

  /** True if every detector with energies has an exposure. */
  public boolean hasRates() {
    return observations.stream()
        .filter(Observation::hasEnergies)
        .allMatch(each -> each.instrument.signalKgDays() != null);
  }

  public Outcome<MassEstimate> withRates() {
    return ifFittable(() -> FoldedMass.withRates(withExposures())).map(fit -> fit);
  }

  public Outcome<RatioEstimate> ratio(Ratio ratio) {
    List<RecordedSpectrum> spectra = withExposures();
    return spectra.isEmpty()
        ? Outcome.unavailable("there is no spectrum to fit")
        : ifFittable(() -> RatioFit.of(spectra, ratio, options.wimpMass()));
  }

  public Outcome<SplittingEstimate> splitting() {
    return ifFittable(() -> SplittingFit.of(withExposures()));
  }

  /** The spectra, with the exposures by which their rates are compared. */
  List<RecordedSpectrum> withExposures() {
    List<RecordedSpectrum> spectra = new ArrayList<>();
    observations.forEach(
        each ->
            each.recorded()
                .ifKnown(
                    spectrum ->
                        spectra.add(spectrum.withSignalKgDays(each.instrument.signalKgDays()))));
    return spectra;
  }

  /** The given mass, or else the one from the shapes. */
  public Outcome<WimpMass> forSpeeds() {
    return forSpeeds.get();
  }

  /** Of {@link #forSpeeds}, which must exist; null if that is given. */
  @Nullable MassInfluence influence() {
    return options.wimpMass() == null ? influence.get() : null;
  }

  /**
   * By name: the GeV by which the folded mass moves with one standard deviation of a nuisance
   * parameter.
   */
  Map<String, Double> impacts() {
    if (isMatched() || !folded.get().flatMap(FoldedMass::value).isKnown()) {
      return Map.of();
    }
    Interval interval = requireNonNull(folded.get().get().interval68());
    return interval.isOpen()
        ? Map.of()
        : folded.get().get().influence().impacts(interval.width() / 2);
  }

  /** All spectra as a true halo fits them best, at the given mass or else at the fitted one. */
  public Outcome<SpectrumFit> bestFit() {
    return bestFit.get();
  }

  private Outcome<SpectrumFit> findBestFit() {
    Double given = options.wimpMass();
    if (given == null && !isMatched() && folded.get().flatMap(FoldedMass::value).isKnown()) {
      return folded.get().flatMap(FoldedMass::bestFit);
    }
    Outcome<Double> mass =
        given == null ? fromShapes().flatMap(MassEstimate::value) : Outcome.of(given);
    List<RecordedSpectrum> spectra = withEvents();
    if (!mass.isKnown() || spectra.isEmpty()) {
      return Outcome.unavailable(
          spectra.isEmpty()
              ? "there is no spectrum to fit"
              : "without a fitted mass, set wimp_mass to fit the spectrum");
    }
    return SpectrumFit.of(spectra, mass.get(), given == null);
  }
}
