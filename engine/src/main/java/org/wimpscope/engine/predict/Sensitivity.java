package org.wimpscope.engine.predict;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.CombinedLimits;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.limits.Masks;
import org.wimpscope.engine.estimate.limits.NeutrinoFloor;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.model.TimeSteps;
import org.wimpscope.engine.summary.Setup;

/**
 * What some detectors together could exclude or find, in cm² on one nucleon.
 *
 * @param exposure a multiple of the stated one; the backgrounds grow with it
 * @param mass in GeV
 * @param discovery3 the cross section at which half of the experiments reach 3 σ, over all masses
 */
public record Sensitivity(
    double exposure,
    double mass,
    Outcome<Limit.Expected> limit,
    @JsonProperty("three_sigma") Outcome<Double> discovery3,
    @JsonProperty("five_sigma") Outcome<Double> discovery5) {
  /**
   * At each multiple of the exposures and each mass. Detectors without an exposure are left out. A
   * background that is not stated is taken to be none, and allows no discovery.
   */
  public static List<Sensitivity> of(
      List<Setup> setups, LimitSettings settings, List<Double> exposures, Workers workers) {
    return of(setups, settings, exposures, false, workers);
  }

  /** The same, with the times of the events in the likelihood if they are to be fitted. */
  public static List<Sensitivity> of(
      List<Setup> setups,
      LimitSettings settings,
      List<Double> exposures,
      boolean fitsTime,
      Workers workers) {
    List<Setup> exposed =
        setups.stream()
            .filter(
                setup ->
                    setup.detector().exposure().total() != null
                        || setup.detector().isControlRegion())
            .toList();
    boolean isStated =
        exposed.stream()
            .map(setup -> setup.detector().response().backgrounds())
            .noneMatch(all -> all.isEmpty() || all.stream().anyMatch(Background::isLowerBound));
    boolean isClean =
        exposed.stream().allMatch(setup -> setup.detector().response().backgrounds().isEmpty());
    Map<String, DetectorModel> models = new LinkedHashMap<>();
    exposed.forEach(
        setup ->
            models.put(setup.detector().name(), Readout.asStated(isClean ? setup : stated(setup))));
    models.values().removeIf(model -> model.known().size() == 0);
    List<Sensitivity> rows = new ArrayList<>();
    boolean seesNothing =
        models.values().stream().allMatch(model -> model.setup().detector().isControlRegion());
    for (double growth : seesNothing ? List.<Double>of() : exposures) {
      SignalSearch inEnergy =
          new SignalSearch(
              models.values().stream()
                  .map(
                      model ->
                          new SearchedDetector.Source(model, kgDays(model), kgDays(model), growth))
                  .toList(),
              settings);
      SignalSearch search = fitsTime ? inEnergy.inTime(steps(inEnergy)) : inEnergy;
      List<Double> masses = search.masses();
      List<CombinedLimits.Found> limits =
          search.limits(
              masses.stream().map(Hypothesis::inHalo).toList(),
              SearchedDetector::statedBackground,
              Masks.NONE,
              Limit.Wanted.EXPECTED,
              false,
              workers);
      double[][] discoveries =
          isStated && !masses.isEmpty()
              ? search.test().discoverable(masses, List.of(3.0, 5.0), workers)
              : null;
      for (int j = 0; j < masses.size(); j++) {
        rows.add(
            new Sensitivity(
                growth,
                masses.get(j),
                limits.get(j).combined().map(Sensitivity::expected),
                discovery(discoveries, 0, j),
                discovery(discoveries, 1, j)));
      }
    }
    return rows;
  }

  /**
   * At the masses of some rows. Detectors without an exposure or without neutrinos are left out.
   */
  public static List<NeutrinoFloor> floor(
      List<Setup> setups, LimitSettings settings, List<Sensitivity> rows) {
    List<DetectorModel> models = new ArrayList<>();
    for (Setup setup : setups) {
      Response response = setup.detector().response();
      List<Background> neutrinos =
          response.backgrounds().stream().filter(Background::isOfNeutrinos).toList();
      if (!neutrinos.isEmpty() && setup.detector().exposure().total() != null) {
        models.add(
            Readout.asStated(
                setup.withDetector(
                    setup.detector().withResponse(response.withBackgrounds(neutrinos)))));
      }
    }
    models.removeIf(model -> model.known().size() == 0);
    return NeutrinoFloor.of(
        models,
        settings,
        rows.stream()
            .filter(each -> each.limit.isKnown())
            .map(Sensitivity::mass)
            .distinct()
            .toList());
  }

  private static Map<String, Integer> steps(SignalSearch search) {
    return TimeSteps.worthFor(
        search.searched().stream()
            .filter(SearchedDetector::allowsTime)
            .collect(
                Collectors.toMap(
                    SearchedDetector::name, each -> Vectors.sum(each.statedBackground()))));
  }

  private static double kgDays(DetectorModel model) {
    // A control region may have none, if its backgrounds are in events.
    return requireNonNullElse(model.setup().detector().exposure().total(), 0.0);
  }

  private static Setup stated(Setup setup) {
    Response response = setup.detector().response();
    return response.backgrounds().isEmpty()
        ? setup.withDetector(
            setup
                .detector()
                .withResponse(
                    response.withBackgrounds(List.of(Background.exact(Curve.constant(0))))))
        : setup;
  }

  /** Without a background, every experiment gives the same limit. */
  private static Limit.Expected expected(Limit limit) {
    Interval only = new Interval(limit.value(), limit.value());
    return requireNonNullElse(limit.expected(), new Limit.Expected(limit.value(), only, only));
  }

  private static Outcome<Double> discovery(double @Nullable [][] all, int level, int mass) {
    if (all == null) {
      return Outcome.unavailable("a discovery needs a stated background in every detector");
    }
    return Double.isFinite(all[level][mass])
        ? Outcome.of(all[level][mass])
        : Outcome.unavailable("no signal of this mass stands out from the background");
  }
}
