package org.wimpscope.engine.predict;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * What one detector should see. Rates are in counts/day/kg, the spectrum's per keV as well.
 *
 * @param spectrum against recoil energy, before any effect of the detector, averaged over the year
 * @param totalRate of recorded signal events in the energy range, averaged over the year
 * @param closedFormRate above the range's lower end as a recoil energy, at the Earth's mean speed
 */
public record Prediction(
    String target,
    List<Point> spectrum,
    double totalRate,
    @Nullable Double closedFormRate,
    Outcome<Double> modulationFraction,
    List<Day> throughYear,
    Outcome<Double> expectedEvents,
    Outcome<Double> expectedBackground) {
  private static final int DEFAULT_ENERGIES = 80;

  /** In keV, for a detector that says nothing of recoil energies. */
  private static final double USUAL_TOP = 100;

  /**
   * The spectrum at a recoil energy in keV; the fraction is that of cos ω(t − peak), 0 where no
   * recoil is possible.
   */
  public record Point(
      double energy, double rate, double formFactorSquared, double modulationFraction) {}

  /** The total rate some days after 1 January. */
  public record Day(double day, double rate) {}

  /** An empty list of energies gives a grid over the detector's range. */
  public static Prediction of(Setup setup, Truth truth, List<Double> energies) {
    Detector detector = setup.detector();
    Halo halo = truth.halo();
    DetectorModel model = new DetectorModel(setup);
    double[] totals =
        Arrays.stream(model.signal(truth.wimp(), halo.throughCycle()))
            .mapToDouble(Vectors::sum)
            .toArray();
    double mean = Vectors.sum(totals) / Halo.PHASES;
    double period = halo.cycle().periodDays();
    List<Day> year =
        IntStream.range(0, Halo.PHASES)
            .mapToObj(
                phase ->
                    new Day(
                        (halo.cycle().peakDay() + period * phase / Halo.PHASES) % period,
                        totals[phase]))
            .sorted(Comparator.comparingDouble(Day::day))
            .toList();
    Double kgDays = detector.exposure().total();
    Outcome<Double> exposure =
        kgDays == null
            ? Outcome.unavailable(
                "it needs exposure_kg_days, or mass_kg with live_time or truth.period")
            : Outcome.of(kgDays);
    LiveTime live = detector.exposure().liveTime();
    double liveMean =
        live == null
            ? mean
            : new LiveTime(live.byDay())
                .mean(day -> rateAt(totals, halo.cycle().turns(day.middle())));
    return new Prediction(
        detector.target().name(),
        spectrum(setup, truth, energies.isEmpty() ? grid(setup, truth) : energies),
        mean,
        closedFormRate(setup, truth),
        mean > 0
            ? Outcome.of(halo.modulatedShare(setup.cycle(), totals))
            : Outcome.unavailable("no recoil falls in the energy range"),
        year,
        exposure.map(each -> each * liveMean),
        exposure.map(each -> Vectors.sum(model.backgrounds().expected(each))));
  }

  private static double rateAt(double[] totals, double turns) {
    double[] closed = Vectors.tabulate(Halo.PHASES + 1, phase -> totals[phase % Halo.PHASES]);
    return Vectors.interpolate(closed, (turns - Math.floor(turns)) * Halo.PHASES);
  }

  private static List<Double> grid(Setup setup, Truth truth) {
    Detector detector = setup.detector();
    boolean isGiven = detector.response().signal() != null;
    Deposit deposit = isGiven ? setup.deposit() : truth.wimp().interaction().deposit();
    Quenching quenching = detector.response().quenchingOf(deposit);
    GridResponse.Recording matrices = detector.response().recording(deposit);
    double[] range =
        matrices != null
            ? new double[] {matrices.low(), matrices.high()}
            : detector.gridCells() > 0
                ? new double[] {0, USUAL_TOP}
                : new double[] {detector.low(), detector.high()};
    List<Nuclide> nuclides =
        detector.target().components().stream().map(Target.Component::nuclide).toList();
    double lowest =
        nuclides.stream().mapToDouble(each -> quenching.recoil(each, range[0])).min().orElseThrow();
    double top =
        nuclides.stream().mapToDouble(each -> quenching.recoil(each, range[1])).max().orElseThrow();
    double fastest = Math.min(Fineness.TOP_SPEED, truth.halo().average().maxSpeed());
    double end =
        nuclides.stream()
            .mapToDouble(
                each ->
                    truth.wimp().interaction().largestRecoil(truth.wimp().mass(), each, fastest))
            .max()
            .orElseThrow();
    // A spectrum that ends early would get few points. One that ends below the range is shown from
    // 0.
    boolean isShort = !isGiven && end > 0 && end < lowest + (top - lowest) / 4;
    double low = isShort && end <= lowest ? 0 : lowest;
    double high = isShort ? end : top;
    return IntStream.rangeClosed(0, DEFAULT_ENERGIES)
        .mapToObj(i -> low + (high - low) * i / DEFAULT_ENERGIES)
        .toList();
  }

  private static List<Point> spectrum(Setup setup, Truth truth, List<Double> energies) {
    List<DoubleUnaryOperator> spectra =
        truth.halo().throughCycle().stream()
            .map(speeds -> TrueSpectra.of(setup, setup.detector().target(), truth.wimp(), speeds))
            .toList();
    Nucleus nucleus = setup.nucleus();
    List<Point> points = new ArrayList<>();
    for (double energy : energies) {
      double[] rates =
          spectra.stream().mapToDouble(spectrum -> spectrum.applyAsDouble(energy)).toArray();
      double mean = Vectors.sum(rates) / Halo.PHASES;
      points.add(
          new Point(
              energy,
              mean,
              truth.wimp().interaction().deposit() == Deposit.ELECTRON
                      || setup.detector().response().signal() != null
                  ? Double.NaN
                  : truth.wimp().interaction().usesSpin()
                      ? meanResponse(setup, truth.wimp(), energy)
                      : nucleus.formFactorSquared(energy),
              mean > 0 ? truth.halo().modulatedShare(setup.cycle(), rates) : 0));
    }
    return points;
  }

  /** Over the nuclides, by their rates at no recoil. */
  private static double meanResponse(Setup setup, Wimp wimp, double energy) {
    double sum = 0;
    double weights = 0;
    for (Target.Component each : setup.detector().target().components()) {
      sum +=
          wimp.rateScale(each)
              * wimp.interaction()
                  .structure(each.nuclide(), setup.formFactor())
                  .applyAsDouble(energy);
      weights += wimp.rateScale(each);
    }
    return sum / weights;
  }

  private static @Nullable Double closedFormRate(Setup setup, Truth truth) {
    ClosedForms forms = HaloDescription.closedForms(truth.halo());
    boolean exponential = setup.formFactor() == FormFactor.Model.EXPONENTIAL;
    return forms == null
            || setup.detector().gridCells() > 0
            || setup.detector().response().signal() != null
            || !truth.wimp().interaction().followsFormFactor(setup.formFactor())
            || !(exponential || setup.formFactor() == FormFactor.Model.NONE)
        ? null
        : forms.rateAbove(
            setup.detector().low(), truth.wimp(), setup.detector().target(), exponential);
  }
}
