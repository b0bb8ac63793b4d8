package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.StatedDetector;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Description;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.StatedHalo;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.study.CrossSectionKind;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;

/**
 * Every value that a study's results rest on, with the defaults. The keys and units are those of
 * the study file.
 *
 * @param isGiven true if every detector brings its own signal
 * @param further the settings of the estimators, the detectors, and the truth of a simulation
 */
public record Assumptions(
    @JsonIgnore boolean isGiven,
    @JsonIgnore String interactionWords,
    @JsonIgnore String formFactorWords,
    Description interaction,
    Object formFactor,
    double nucleonMass,
    StatedHalo halo,
    double density,
    double confidence,
    @JsonAnyGetter Map<String, Object> further) {

  /** Of a study whose truth is either simulated or left aside. */
  public static Assumptions of(Study study, boolean usesTruth) {
    Setup first = study.detectors().get(0).setup();
    LimitSettings limits = study.options().limits();
    Description detectors = new Description();
    Description targets = new Description();
    for (DetectorSpec each : study.detectors()) {
      Target target = each.setup().detector().target();
      detectors.with(each.name(), of(each));
      targets.with(target.name(), Description.of(target));
    }
    return new Assumptions(
        study.crossSectionKind() == CrossSectionKind.AS_GIVEN,
        first.interaction().words(),
        words(first.interaction(), study.formFactor()),
        Description.of(first.interaction()),
        Description.of(study.formFactor()),
        Constants.PROTON_MASS,
        StatedHalo.of(limits.halo()),
        limits.density(),
        limits.confidence(),
        of(study.options(), first.cycle())
            .with("targets", targets)
            .with("detectors", detectors)
            .with("truth", usesTruth && study.hasTruth() ? truth(study) : null)
            .values());
  }

  private static String words(Interaction interaction, FormFactor formFactor) {
    if (!(formFactor instanceof FormFactor.Model model)) {
      return formFactor instanceof FormFactor.ByElement
          ? "a form factor for each element"
          : "a tabulated form factor";
    }
    String coherent =
        switch (model) {
          case HELM -> "Helm's form factor";
          case WOODS_SAXON -> "the Woods-Saxon form factor";
          case EXPONENTIAL -> "an exponential form factor";
          case NONE -> "no form factor";
        };
    if (!interaction.usesSpin() || model == FormFactor.Model.NONE) {
      return coherent;
    }
    return (interaction.kind() == Interaction.Kind.SPIN_DEPENDENT ? "" : coherent + " and ")
        + "the structure functions of Klos et al. (2013), scaled at no recoil "
        + (interaction.twoBodyCurrents() ? "with two-body currents" : "to the nucleons' spins");
  }

  private static Description of(Options options, Cycle cycle) {
    LimitSettings.TwoSided twoSided = options.limits().twoSided();
    Description halos = new Description();
    options.halos().forEach((name, halo) -> halos.with(name, StatedHalo.of(halo)));
    return new Description()
        .with("limit_method", twoSided == null ? "cls" : "two-sided")
        .with("power_constraint", twoSided == null ? null : twoSided.powerConstraint())
        .with("toys", twoSided == null ? null : twoSided.toys())
        .with("wimp_mass", Objects.<Object>requireNonNullElse(options.wimpMass(), "fitted"))
        .with("method", options.alwaysFolds() ? "folded" : "auto")
        .with(
            "modulation",
            Description.of(cycle)
                .with("trend", Objects.<Object>requireNonNullElse(options.trendDegree(), "auto"))
                .with("half_lives", options.halfLives()))
        .with("compare", halos)
        .with("posterior", options.further().priors())
        .with("calibrate", options.further().calibrate());
  }

  private static Description of(DetectorSpec detector) {
    Span times = detector.timeRange();
    Calibration calibration = detector.calibration();
    Description cuts = new Description();
    detector.cuts().forEach(cut -> cuts.with(cut.column(), of(cut)));
    return StatedDetector.of(detector.setup().detector())
        .with(
            "time_range",
            times.equals(Span.ALL)
                ? null
                : List.of(
                    Times.instant(times.first()).toString(),
                    Times.instant(times.last() + 1).toString()))
        .with("cuts", cuts)
        .with("calibration", calibration == null ? null : calibration.table())
        .with(
            "bins",
            new Description()
                .with("edges", detector.setup().bins().edges())
                .with("per_window", detector.setup().bins().perWindow()));
  }

  private static Object of(Cut cut) {
    if (cut instanceof Cut.Range range) {
      return new Interval(range.low(), range.high());
    }
    if (cut instanceof Cut.Numbers listed) {
      return Map.of(listed.keepsThem() ? "in" : "not_in", listed.values());
    }
    Cut.Text text = (Cut.Text) cut;
    return Objects.<Object>requireNonNullElse(
        text.only(), Map.of(text.keepsThem() ? "in" : "not_in", text.values()));
  }

  private static Description truth(Study study) {
    Truth truth = study.truth().truths().get(0);
    Truth.Injected injected = truth.injected();
    Description events = new Description();
    Description actual = new Description();
    for (DetectorSpec each : study.detectors()) {
      Response response = each.actual();
      events.with(each.name(), each.expectedEvents().isEmpty() ? null : each.expectedEvents());
      actual.with(
          each.name(), response == null ? null : StatedDetector.add(response, new Description()));
    }
    return new Description()
        .with("wimp_mass", study.truth().truths().stream().map(each -> each.wimp().mass()).toList())
        .with("cross_section", truth.wimp().crossSection())
        .with("expected_events", events)
        .with("interaction", Description.of(truth.wimp().interaction()))
        .with("nucleon_mass", truth.wimp().nucleonMass())
        .with("halo", StatedHalo.of(truth.halo()))
        .with("density", truth.wimp().density())
        .with(
            "modulation",
            injected == null
                ? "halo"
                : Description.of(injected.cycle()).with("fraction", injected.fraction()))
        .with("detectors", actual)
        .with("seed", study.ensemble().seed());
  }
}
