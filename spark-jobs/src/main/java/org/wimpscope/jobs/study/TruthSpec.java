package org.wimpscope.jobs.study;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.predict.ProfileDescription;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.jobs.study.detector.SignalReader;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * The `truth` of a study.
 *
 * @param truths one for each WIMP mass
 * @param period when the experiments run, if given
 */
public record TruthSpec(
    List<Truth> truths,
    boolean hasCrossSection,
    @Nullable LiveTime period,
    @Nullable ProfileDescription profile) {
  /** Where none is given: it then only sets the unit of predicted rates. */
  private static final double USUAL_CROSS_SECTION = 1e-45;

  static double wimpMass(Field field) {
    return field.between(1e-3, 1e6);
  }

  static TruthSpec read(Field field, HaloReader halos, InteractionReader interactions) {
    field.allowing(
        "wimp_mass",
        "cross_section",
        "interaction",
        "nucleon_mass",
        "halo",
        "density",
        "profile",
        "modulation",
        "period",
        "date",
        "detectors");
    ProfileDescription profile = field.get("profile").orNull(HaloReader::profile);
    if (profile != null && !field.get("density").isAbsent()) {
      throw field.get("density").error("follows from the profile; give one of the two");
    }
    Wimp wimp =
        new Wimp(
            1,
            field.get("cross_section").or(USUAL_CROSS_SECTION, each -> each.between(1e-70, 1e-10)),
            field
                .get("density")
                .or(profile == null ? Wimp.LOCAL_DENSITY : profile.localDensity(), Field::positive),
            field.get("interaction").or(Interaction.SCALAR, interactions::read),
            field.get("nucleon_mass").or(Constants.PROTON_MASS, each -> each.between(0.9, 1)));
    Halo moving = field.get("halo").or(Halo.standard(), halos::halo);
    Halo halo = field.get("date").or(moving, date -> new Halo.Frozen(moving, date.time()));
    Truth truth = new Truth(wimp, halo, injected(field.get("modulation"), halos.cycle()));
    Field masses = field.get("wimp_mass");
    List<Field> each = masses.items().isEmpty() ? List.of(masses) : masses.items();
    return new TruthSpec(
        each.stream().map(mass -> truth.withMass(SignalReader.anyMass(mass))).toList(),
        !field.get("cross_section").isAbsent(),
        field.get("period").orNull(Field::period),
        profile);
  }

  private static Truth.@Nullable Injected injected(Field field, Cycle cycle) {
    if (field.isMap()) {
      field.allowing("fraction", "peak", "period_days");
      return field.checked(
          () ->
              new Truth.Injected(
                  field.get("fraction").number(), ModulationReader.cycle(field, cycle)));
    }
    return field.isAbsent() || field.word("halo", "none").equals("halo")
        ? null
        : Truth.Injected.NONE;
  }
}
