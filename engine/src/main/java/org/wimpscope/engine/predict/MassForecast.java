package org.wimpscope.engine.predict;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.MassEstimates;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.folded.FoldedMass;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.CellPieces;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/**
 * The masses and errors, in GeV, that the estimators give for exactly the expected spectra.
 *
 * @param upperEnergy of all detectors, in keV; null for each one's own
 * @param events the expected signal of each detector
 * @param published of the first two detectors with different nuclei
 */
public record MassForecast(
    double wimpMass,
    @Nullable Double upperEnergy,
    Map<String, Double> events,
    Outcome<Matched> mass,
    List<Published> published) {
  /**
   * Σ 1/Q diverges at 0, so for a range from 0 the thesis takes the covariances from here, in keV.
   */
  private static final double COVARIANCES_FROM = 1;

  /**
   * The default estimator; the error is half the interval, and null if that is open.
   *
   * @param withRates the same if the detectors' rates count too; null within that one
   */
  public record Matched(
      double value,
      @Nullable Double error,
      @JsonProperty("interval_68") Interval interval68,
      @Nullable Outcome<Matched> withRates) {
    /** From the shapes alone. */
    public Matched(double value, @Nullable Double error, Interval interval68) {
      this(value, error, interval68, null);
    }
  }

  /**
   * A published estimator on events, whose weights stop short of the first zero of F.
   *
   * @param wholeRangeValue from the thesis's integrals over the whole range, in which 1/F² cancels
   */
  public record Published(
      List<String> detectors,
      int order,
      boolean thresholdTerms,
      @JsonUnwrapped Outcome<Measurement> estimate,
      @Nullable Double wholeRangeValue) {}

  /** One detector's expected signal, and its expected cells with the background. */
  private record Expected(Setup setup, double signal, double signalKgDays, double[] cells) {
    PublishedMass.Side side(double weightLimit) {
      return new PublishedMass.Side(
          setup,
          new CellPieces(setup, weightLimit)
              .expectedSums(cells, setup.detector().low() > 0 ? 0 : COVARIANCES_FROM));
    }
  }

  /**
   * Works out one forecast.
   *
   * @param events each detector's expected signal; where absent it follows from the exposure
   */
  public static MassForecast of(
      List<Setup> setups, Truth truth, Map<String, Double> events, @Nullable Double upperEnergy) {
    return forMasses(setups, truth, List.of(truth.wimp().mass()), events, upperEnergy).get(0);
  }

  /** The same for some WIMP masses in place of the truth's. */
  public static List<MassForecast> forMasses(
      List<Setup> setups,
      Truth truth,
      List<Double> masses,
      Map<String, Double> events,
      @Nullable Double upperEnergy) {
    SpeedDistribution speeds = TabulatedSpeeds.sample(truth.halo().average());
    List<DetectorModel> models =
        setups.stream()
            .map(
                own ->
                    Readout.asStated(
                        upperEnergy == null || own.detector().gridCells() > 0
                            ? own
                            : withUpperEnergy(own, upperEnergy)))
            .toList();
    return masses.stream()
        .map(mass -> of(models, truth.wimp().withMass(mass), speeds, events, upperEnergy))
        .toList();
  }

  private static MassForecast of(
      List<DetectorModel> models,
      Wimp wimp,
      SpeedDistribution speeds,
      Map<String, Double> events,
      @Nullable Double upperEnergy) {
    Map<String, Double> signals = new LinkedHashMap<>();
    List<Expected> usable = new ArrayList<>();
    List<RecoilSpectrum> spectra = new ArrayList<>();
    List<RecordedSpectrum> recorded = new ArrayList<>();
    for (DetectorModel model : models) {
      Detector detector = model.setup().detector();
      Expected expected = expect(model, model.signal(wimp, speeds), events.get(detector.name()));
      signals.put(detector.name(), expected.signal());
      if (detector.gridCells() == 0) {
        RecoilSpectrum.of(new Acceptance(model), expected.cells(), detector.exposure().total())
            .ifKnown(
                spectrum -> {
                  spectra.add(spectrum);
                  usable.add(expected);
                });
      }
      recorded(model, expected).ifKnown(recorded::add);
    }
    boolean isMatched =
        MassEstimates.areInvertible(
            models.stream().map(DetectorModel::setup).toList(),
            recorded.stream().mapToDouble(RecordedSpectrum::events).sum());
    Optional<String> whyNot =
        RecordedSpectrum.whyNoMass(models.stream().map(DetectorModel::setup).toList());
    Outcome<Matched> shapes =
        whyNot.isPresent()
            ? Outcome.unavailable(whyNot.get())
            : isMatched
                ? MassFit.of(spectra).flatMap(MassForecast::describe)
                : FoldedMass.ofShapes(recorded).flatMap(MassForecast::describe);
    return new MassForecast(
        wimp.mass(),
        upperEnergy,
        signals,
        shapes.map(
            each ->
                new Matched(
                    each.value(),
                    each.error(),
                    each.interval68(),
                    FoldedMass.withRates(recorded).flatMap(MassForecast::describe))),
        usable.stream().allMatch(each -> each.setup().isAsInThesis())
            ? published(usable)
            : List.of());
  }

  private static Outcome<RecordedSpectrum> recorded(DetectorModel model, Expected expected) {
    return RecordedSpectrum.of(model, expected.cells(), model.setup().detector().exposure().total())
        .map(
            spectrum ->
                expected.signalKgDays() > 0
                    ? spectrum.withSignalKgDays(expected.signalKgDays())
                    : spectrum);
  }

  /** Exactly the expected spectra of those detectors that can be fitted. */
  static List<RecordedSpectrum> expectedSpectra(
      List<Setup> setups, Truth truth, Map<String, Double> events) {
    SpeedDistribution speeds = TabulatedSpeeds.sample(truth.halo().average());
    return setups.stream()
        .map(Readout::asStated)
        .flatMap(
            model ->
                recorded(
                    model,
                    expect(
                        model,
                        model.signal(truth.wimp(), speeds),
                        events.get(model.setup().detector().name())))
                    .optional()
                    .stream())
        .toList();
  }

  private static Outcome<Matched> describe(MassEstimate fit) {
    return fit.value()
        .map(
            value -> {
              Interval interval = requireNonNull(fit.interval68());
              return new Matched(value, interval.isOpen() ? null : interval.width() / 2, interval);
            });
  }

  private static Expected expect(DetectorModel model, double[] rates, @Nullable Double events) {
    double kgDays = requireNonNullElse(model.setup().detector().exposure().total(), 0.0);
    double total = Vectors.sum(rates);
    double scale = events == null ? kgDays : total > 0 ? events / total : 0;
    double[] background = model.backgrounds().expected(kgDays);
    return new Expected(
        model.setup(),
        scale * total,
        scale,
        Vectors.tabulate(rates.length, i -> scale * rates[i] + background[i]));
  }

  /** The first bin, which alone bears on the mass, stays as it is if it fits. */
  private static Setup withUpperEnergy(Setup setup, double high) {
    Detector old = setup.detector();
    Detector detector =
        new Detector(old.name(), old.target(), old.low(), high, old.response(), old.exposure());
    double first = Math.min(setup.bins().high(0), (old.low() + high) / 2);
    return new Setup(
        detector,
        new EnergyBins(new double[] {old.low(), first, high}, 1),
        setup.formFactor(),
        setup.cycle(),
        setup.interaction());
  }

  private static List<Published> published(List<Expected> usable) {
    for (Expected y : usable) {
      Expected x = usable.get(0);
      Nucleus first = x.setup().nucleus();
      Nucleus second = y.setup().nucleus();
      if (first.mass() != second.mass()) {
        List<PublishedMass> limited =
            PublishedMass.all(x.side(first.weightLimit()), y.side(second.weightLimit()));
        List<PublishedMass> whole =
            PublishedMass.all(x.side(Double.POSITIVE_INFINITY), y.side(Double.POSITIVE_INFINITY));
        return IntStream.range(0, limited.size())
            .mapToObj(
                i -> {
                  PublishedMass each = limited.get(i);
                  return new Published(
                      each.detectors(),
                      each.order(),
                      each.thresholdTerms(),
                      each.estimate(),
                      whole.get(i).estimate().optional().map(Measurement::value).orElse(null));
                })
            .toList();
      }
    }
    return List.of();
  }
}
