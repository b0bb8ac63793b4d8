package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.jobs.study.data.Binned;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.RunTable;
import org.wimpscope.jobs.study.yaml.Field;

/** The keys that are read, but that the rest of a study leaves without any effect. */
final class IdleKeys {
  /** Above this share, an exposure and the mass times the live time disagree. */
  private static final double SAME_EXPOSURE = 0.01;

  private static final String NO_TRUTH = "it is for simulations, and the study has no `truth`";

  /** It matters if the user will have expected it to change a result. */
  record Idle(Field field, String reason, boolean matters) {}

  private final Study study;
  private final List<Idle> found = new ArrayList<>();

  private IdleKeys(Study study) {
    this.study = study;
  }

  static List<Idle> of(Study study) {
    IdleKeys keys = new IdleKeys(study);
    keys.addOfStudy();
    for (int k = 0; k < study.detectors().size(); k++) {
      Field field = study.root.get("detectors").items().get(k);
      keys.addOfModel(study.detectors().get(k), field);
      keys.addOfData(study.detectors().get(k), field);
    }
    return keys.found;
  }

  private void add(Field mapping, String keys, String reason, boolean matters) {
    Stream.of(keys.split(" ", -1))
        .map(mapping::get)
        .filter(field -> !field.isAbsent())
        .forEach(field -> found.add(new Idle(field, reason, matters)));
  }

  private void addOfStudy() {
    Field root = study.root;
    if (!study.hasTruth()) {
      add(root, "seed experiments estimators draw energies expected_events", NO_TRUTH, false);
      add(root.get("forecast"), "wimp_masses upper_energies", NO_TRUTH, false);
    }
    if (study.detectors().stream()
        .noneMatch(each -> each.setup().detector().response().signalMasses().isEmpty())) {
      String reason = "every detector brings its own `signal`, which has that built in";
      add(root, "interaction form_factor", reason, true);
      add(root.get("limits"), "halo density", reason, true);
    }
    if (study.detectors().stream().allMatch(each -> each.binned() != null)) {
      add(root, "events", "every detector has a table of bins in place of events", true);
    }
    if (root.get("likelihood").is("time-and-energy")
        && study.detectors().stream()
            .allMatch(each -> each.stated().response().hasStatisticalErrors())) {
      add(
          root,
          "likelihood",
          "a background with statistical errors is fitted in energy alone",
          true);
    }
    Field profile = root.get("truth").get("profile");
    if (profile.isMap()
        && !(profile.get("core_radius").isAbsent() && profile.get("scale_density").isAbsent())) {
      add(profile, "halo_speed", "the profile's core_radius or scale_density is given", true);
    }
    addOfBins(root.get("bins"));
  }

  private void addOfBins(Field bins) {
    if (study.root.home().usage().wasAsked(bins.get("spacing"))
        && bins.get("spacing").is("equal")) {
      add(bins, "first_width", "all bins are equally wide", false);
    }
  }

  private void addOfModel(DetectorSpec spec, Field field) {
    Exposure exposure = spec.stated().exposure();
    Double ofMass = new Exposure(exposure.liveTime(), exposure.massKg(), null).total();
    Runs runs = spec.stated().response().runs();
    if (runs != null && runs.columns().contains(RunTable.MASS)) {
      add(field, "mass_kg", "the runs give their own masses", true);
    }
    if (exposure.kgDays() != null) {
      boolean differs = ofMass != null && Math.abs(ofMass / exposure.kgDays() - 1) > SAME_EXPOSURE;
      add(
          field,
          "mass_kg",
          "the stated exposure wins"
              + (differs
                  ? " over the mass times the live time, which is another; give only one"
                  : ""),
          differs);
    }
    Response response = spec.stated().response();
    if (!study.hasTruth()) {
      add(field, "expected_events", NO_TRUTH, false);
      add(
          field,
          "background_half_life_days",
          NO_TRUTH + "; for an analysis, give a component `half_life_days`",
          true);
    }
    if (spec.setup().deposit() == Deposit.ELECTRON
        && response.backgrounds().stream().noneMatch(Background::isOfNeutrinos)) {
      add(field, "quenching recoil_efficiency", "the signal is electronic", false);
    }
    for (Field component : field.get("background").items()) {
      if (!component.hasKeys()) {
        continue;
      }
      if (!study.hasTruth() && component.get("uncertainty").is("free")) {
        add(component, "events events_range", "the size of a free component is fitted", false);
      }
      if (field.get("efficiency").isAbsent()) {
        add(component, "follows_efficiency", "the detector states no efficiency", false);
      }
      if (field.get("uncertainty").get("energy_scale").isAbsent()) {
        add(component, "follows_scale", "the energy scale is not uncertain", false);
      }
    }
    addOfBins(field.get("bins"));
  }

  private void addOfData(DetectorSpec spec, Field field) {
    if (field.get("live_time").isMap()) {
      add(field.get("live_time"), "energy_unit", "a live time has no energies", true);
    }
    Binned binned = spec.binned();
    String ofTimes =
        field.get("live_time").isAbsent() && field.get("runs").isAbsent()
            ? " time_unit time_origin date_order"
            : "";
    if (binned == null) {
      if (spec.events().isEmpty() && study.sharedEvents().isEmpty()) {
        add(
            field,
            "columns dataset rows allow_empty energy_unit delimiter" + ofTimes,
            "the detector has no data",
            false);
      }
      return;
    }
    String reason = "the detector has a table under `" + binned.key() + "`";
    add(field, "allow_empty", reason, false);
    add(field, binned.key().matches("counts|rates") ? "energy_unit bins" : ofTimes, reason, false);
    if (binned.key().equals("amplitudes") && !study.hasTruth()) {
      add(field, "background", "nothing is taken off a table of amplitudes", false);
    }
  }
}
