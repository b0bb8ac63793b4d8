package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.GridChecks;
import org.wimpscope.engine.analysis.SignalWarnings;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.study.data.DetectorSpec;

/** What a study's truth and expected events ask to be simulated. */
public final class Scenarios {
  public static final int MAX_GRID = 1000;

  /** Where the study gives neither a period nor a live time. */
  static final LiveTime USUAL_PERIOD =
      LiveTime.continuous(Times.startOfYear(2020), Times.startOfYear(2026));

  private Scenarios() {}

  /**
   * Each WIMP mass with each entry of the detectors' lists of expected events, which go in step.
   */
  public static List<Scenario> grid(Study study) {
    TruthSpec truth = study.truth();
    int sizes =
        study.detectors().stream()
            .mapToInt(each -> each.expectedEvents().size())
            .max()
            .orElseThrow();
    for (DetectorSpec detector : study.detectors()) {
      int own = detector.expectedEvents().size();
      if (own > 1 && own != sizes) {
        throw study
            .field(detector)
            .get("expected_events")
            .error("lists go in step, so each must have " + sizes + " entries, or one");
      }
      if (own == 0
          && (!truth.hasCrossSection()
              || withPeriod(study, detector, USUAL_PERIOD).detector().exposure().total() == null)) {
        throw study.error(
            detector,
            "needs expected_events, or else truth.cross_section with mass_kg or exposure_kg_days");
      }
    }
    if ((long) sizes * truth.truths().size() > MAX_GRID) {
      throw study
          .root
          .get("truth")
          .error("the grid has more than the limit of " + MAX_GRID + " points");
    }
    List<Scenario> grid = new ArrayList<>();
    for (Truth each : truth.truths()) {
      for (int size = 0; size < Math.max(1, sizes); size++) {
        List<Scenario.Source> sources = new ArrayList<>();
        for (DetectorSpec detector : study.detectors()) {
          List<Double> events = detector.expectedEvents();
          SimulatedDetector simulated = SimulatedDetector.of(study, detector, USUAL_PERIOD);
          sources.add(
              new Scenario.Source(
                  simulated.setup(),
                  events.isEmpty() ? null : events.get(Math.min(size, events.size() - 1)),
                  simulated.actual()));
        }
        grid.add(
            new Scenario(
                grid.size(),
                sources,
                each,
                study.options(),
                study.ensemble().groups(),
                study.ensemble().draw(),
                study.ensemble().seed()));
      }
    }
    return grid;
  }

  /** The detector as it runs: its live time within the truth's period and its own time range. */
  public static Setup withPeriod(Study study, DetectorSpec spec, @Nullable LiveTime fallback) {
    return SimulatedDetector.of(study, spec, fallback).setup();
  }

  /** About the study, and the isotopes and the recoils that a simulation leaves out. */
  public static List<String> warnings(Study study, Scenario scenario) {
    Warnings warnings = new Warnings();
    study.unused().warnings().forEach(warnings::add);
    for (DetectorSpec detector : study.detectors()) {
      if (requireNonNullElse(detector.actual(), detector.stated().response()).backgrounds().stream()
          .anyMatch(Background::hasFreeHalfLife)) {
        warnings.add(
            detector.name(),
            "a background with a free half-life is simulated as steady; give it one under"
                + " truth.detectors");
      }
      if (detector.mayCutUnknownLiveTime() && study.truth().period() == null) {
        warnings.add(
            detector.name(),
            "its exposure is taken to be for the six years from 2020, of which time_range keeps a"
                + " share; give live_time or truth.period");
      }
    }
    scenario
        .sources()
        .forEach(
            each -> {
              warnings.addLeftOut(each.setup().detector(), scenario.truth().wimp().interaction());
              SignalWarnings.add(new DetectorModel(each.setup()), warnings);
              GridChecks.warnOfEnd(
                  each.setup(),
                  List.of(scenario.truth().wimp().mass()),
                  scenario.truth().halo(),
                  warnings);
            });
    return warnings.list();
  }

  /** The model of one of a scenario's detectors; an impossible one is blamed on its entry. */
  public static EventModel model(Study study, Scenario scenario, int detector) {
    return study.checked(
        study.detectors().get(detector),
        () -> scenario.sources().get(detector).model(scenario.truth()));
  }
}
