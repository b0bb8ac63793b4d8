package org.wimpscope.engine.analysis;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.HaloPriors;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Maxwellian;

/**
 * The settings that only the estimators use.
 *
 * @param wimpMass in GeV; null to use the fitted mass and carry its error along
 * @param trendDegree 0 to 4; null to choose it from the time span
 * @param halfLives in days: decays that every trend has, beside those of its backgrounds
 * @param halos the models that f1(v) is compared with, by name
 * @param alwaysFolds true to fit through the detectors' models even where matched speeds would do
 * @param isBrief true to leave out each detector's curves
 * @param fitsTime true if tests and limits use the times of the events as well as their energies
 */
public record Options(
    @Nullable Double wimpMass,
    @Nullable Integer trendDegree,
    Map<String, Halo> halos,
    boolean alwaysFolds,
    LimitSettings limits,
    Further further,
    List<Double> halfLives,
    boolean isBrief,
    boolean fitsTime)
    implements Serializable {
  public static final Options DEFAULT = new Options(null, null, usualHalos());

  /**
   * Fits that take some seconds, and are made only if asked for.
   *
   * @param couplings true to fit ratios of couplings and the splitting, and to try each kind of
   *     interaction
   * @param priors null for no posterior of the halo
   * @param calibrate so many experiments are simulated to calibrate the mass's intervals; or 0
   */
  public record Further(boolean couplings, @Nullable HaloPriors priors, int calibrate)
      implements Serializable {
    public static final Further NONE = new Further(false, null);

    /** Without a calibration. */
    public Further(boolean couplings, @Nullable HaloPriors priors) {
      this(couplings, priors, 0);
    }
  }

  /** With a likelihood in energy alone. */
  public Options(
      @Nullable Double wimpMass,
      @Nullable Integer trendDegree,
      Map<String, Halo> halos,
      boolean alwaysFolds,
      LimitSettings limits,
      Further further,
      List<Double> halfLives,
      boolean isBrief) {
    this(wimpMass, trendDegree, halos, alwaysFolds, limits, further, halfLives, isBrief, false);
  }

  /** Without decays in the trend, and in full detail. */
  public Options(
      @Nullable Double wimpMass,
      @Nullable Integer trendDegree,
      Map<String, Halo> halos,
      boolean alwaysFolds,
      LimitSettings limits,
      Further further) {
    this(wimpMass, trendDegree, halos, alwaysFolds, limits, further, List.of(), false);
  }

  /** Without further fits. */
  public Options(
      @Nullable Double wimpMass,
      @Nullable Integer trendDegree,
      Map<String, Halo> halos,
      boolean alwaysFolds,
      LimitSettings limits) {
    this(wimpMass, trendDegree, halos, alwaysFolds, limits, Further.NONE);
  }

  /** With matched speeds wherever they are exact, and the usual limits. */
  public Options(
      @Nullable Double wimpMass, @Nullable Integer trendDegree, Map<String, Halo> halos) {
    this(wimpMass, trendDegree, halos, false, LimitSettings.DEFAULT);
  }

  /** What stands in the place of a curve that is not worked out. */
  static <T> Outcome<T> leftOut() {
    return Outcome.unavailable("it is left out with detail: brief");
  }

  private static Map<String, Halo> usualHalos() {
    Map<String, Halo> halos = new LinkedHashMap<>();
    halos.put("standard", Halo.standard());
    halos.put("shifted-maxwellian", Halo.thesis());
    halos.put("maxwellian", new Halo.Steady(Maxwellian.shifted(220, 0)));
    return Collections.unmodifiableMap(halos);
  }

  /** The given mass, or else the fitted one. */
  public Outcome<WimpMass> massForSpeeds(Outcome<MassFit> fit) {
    return massFrom(() -> fit.map(each -> each));
  }

  Outcome<WimpMass> massFrom(Supplier<Outcome<MassEstimate>> fit) {
    if (wimpMass != null) {
      return Outcome.of(WimpMass.given(wimpMass));
    }
    return fit.get().flatMap(MassEstimate::value).isKnown()
        ? fit.get().flatMap(MassEstimate::asInput)
        : Outcome.unavailable("without a fitted mass, set wimp_mass to turn energies into speeds");
  }
}
