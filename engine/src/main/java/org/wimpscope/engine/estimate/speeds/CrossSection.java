package org.wimpscope.engine.estimate.speeds;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Wimp;

/**
 * The local density times the spin-independent nucleon cross section, in GeV/cm³ × cm².
 *
 * <p>v1 η(v1) + ∫ η dv up to v2 counts every WIMP between the two speeds once, those above v2 in
 * part, and those below v1 not at all. Taking it as 1 therefore gives a lower bound.
 */
public final class CrossSection {
  public static final String NO_EXPOSURE = "it needs the exposure: set mass_kg or exposure_kg_days";
  public static final String OPEN_MASS = "the fitted mass has no upper limit; set wimp_mass";

  private CrossSection() {}

  /** A lower bound that is not above 0 says nothing. */
  public static Outcome<Measurement> ifPossible(Outcome<Measurement> bound) {
    return bound.flatMap(
        each ->
            each.value() > 0
                ? bound
                : Outcome.unavailable("the events show no signal above the background"));
  }

  /** From one detector, or from several of the same target over the range that they share. */
  public static Outcome<Measurement> timesDensity(List<RecoilSpectrum> pooled, WimpMass mass) {
    if (pooled.stream().anyMatch(each -> each.kgDays() == null)) {
      return Outcome.unavailable(NO_EXPOSURE);
    }
    if (mass.interval68().isOpen()) {
      return Outcome.unavailable(OPEN_MASS);
    }
    Interval common = ReducedSpectrum.commonRange(pooled);
    double end = pooled.stream().mapToDouble(each -> each.signalEnd(common)).max().orElseThrow();
    Interval roots = new Interval(common.low(), end);
    if (!(roots.width() > 0) || ReducedSpectrum.events(pooled, roots) < Speeds.MIN_EVENTS) {
      return Outcome.unavailable(
          "fewer than " + Speeds.MIN_EVENTS + " events in the range that can be inverted");
    }
    ReducedSpectrum spectrum = new ReducedSpectrum(pooled, roots, mass);
    double[] atLow = spectrum.end(false);
    if (atLow == null) {
      return Outcome.unavailable("the events show no signal near the threshold");
    }
    double[] inner = spectrum.against(u -> u);
    double[] functional = Vectors.tabulate(inner.length, i -> inner[i] + roots.low() * atLow[i]);

    RecoilSpectrum first = pooled.get(0);
    DoubleUnaryOperator scale =
        m -> {
          Wimp unit = new Wimp(m, 1, 1, Interaction.SCALAR, Constants.PROTON_MASS);
          double rate =
              first.detector().target().components().stream().mapToDouble(unit::rateScale).sum();
          return first.nucleus().alpha(m) / (rate * spectrum.sensitivity());
        };
    double sum = spectrum.value(functional);
    double variance =
        spectrum
            .covariance(new double[][] {functional}, new double[] {sum * mass.logShift(scale)})[0][
            0];
    return ifPossible(
        Measurement.of(sum, variance).map(each -> each.times(scale.applyAsDouble(mass.value()))));
  }
}
