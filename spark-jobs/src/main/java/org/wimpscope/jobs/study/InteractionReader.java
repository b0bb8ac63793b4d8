package org.wimpscope.jobs.study;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpinStructure;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.study.detector.DetectorReader;
import org.wimpscope.jobs.study.detector.MigdalReader;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads an `interaction`: the truth's, or the one that the analysis assumes. */
record InteractionReader(Field root, StudyTables tables, FormFactor formFactor) {
  /** In keV: far more than any WIMP of the Galaxy brings. */
  private static final double MAX_SPLITTING = 1e4;

  /** In GeV: 1 keV. Any lighter one acts as if it had no mass. */
  private static final double LIGHTEST_MEDIATOR = 1e-6;

  /** The top level's, or else the truth's. */
  Interaction assumed() {
    Field field =
        root.get("interaction").isAbsent()
            ? root.get("truth").get("interaction")
            : root.get("interaction");
    return field.or(Interaction.SCALAR, this::read);
  }

  Interaction read(Field field) {
    if (!field.isMap()) {
      Interaction.Kind kind = field.constant(Interaction.Kind.class);
      return new Interaction(kind, 1, kind == Interaction.Kind.SPIN_DEPENDENT ? 0 : 1, Map.of());
    }
    field.allowing(
        "type",
        "proton",
        "neutron",
        "spins",
        "splitting",
        "spin_dependent",
        "two_body_currents",
        "mediator_mass",
        "migdal");
    if (!field.get("migdal").isAbsent()) {
      field.refuse(List.of("splitting"), "cannot go with migdal");
    }
    Interaction.Kind kind =
        field
            .get("type")
            .or(Interaction.Kind.SPIN_INDEPENDENT, type -> type.constant(Interaction.Kind.class));
    boolean isSpinDependent = kind == Interaction.Kind.SPIN_DEPENDENT;
    Field admixture = field.get("spin_dependent").allowing("proton", "neutron");
    if (isSpinDependent && !admixture.isAbsent()) {
      throw admixture.error(
          "adds to a spin-independent interaction, and this one is spin-dependent already");
    }
    Interaction interaction =
        new Interaction(
            kind,
            field.get("proton").or(1.0, InteractionReader::coupling),
            field.get("neutron").or(isSpinDependent ? 0.0 : 1.0, InteractionReader::coupling),
            spins(field.get("spins")),
            field
                .get("splitting")
                .or(0.0, each -> each.between(-MAX_SPLITTING, MAX_SPLITTING) + 0.0),
            new Interaction.Admixture(
                admixture.get("proton").or(0.0, each -> each.between(0, 1e12)),
                admixture.get("neutron").or(0.0, each -> each.between(0, 1e12))),
            field
                .get("two_body_currents")
                .or(false, each -> each.word("true", "false").equals("true")),
            field
                .get("mediator_mass")
                .or(Double.POSITIVE_INFINITY, InteractionReader::mediatorMass),
            field
                .get("migdal")
                .orNull(
                    each -> new MigdalReader(tables, DetectorReader.elements(root)).read(each)));
    if (!interaction.spins().isEmpty() && !interaction.usesSpin()) {
      throw field.get("spins").error("go with type: spin-dependent");
    }
    if (interaction.twoBodyCurrents() && !interaction.spins().isEmpty()) {
      throw field.get("two_body_currents").error("needs the built-in spins; leave `spins` out");
    }
    if (interaction.proton() == 0 && interaction.neutron() == 0) {
      throw field.error("couples to neither protons nor neutrons");
    }
    return interaction;
  }

  private static double mediatorMass(Field field) {
    return field.number() == 0 ? 0 : field.between(LIGHTEST_MEDIATOR, 1e6);
  }

  private static double coupling(Field field) {
    return field.between(-1e6, 1e6);
  }

  private Map<String, Interaction.Spin> spins(Field field) {
    Map<String, Interaction.Spin> spins = new HashMap<>();
    field
        .entries()
        .forEach(
            (name, spin) -> {
              spin.allowing("j", "proton", "neutron");
              Target isotope = spin.checked(() -> Target.parse(name));
              if (isotope.components().size() > 1) {
                throw spin.error("name one isotope, such as Ge-73");
              }
              Nuclide nuclide = isotope.components().get(0).nuclide();
              if (SpinStructure.of(nuclide) == null
                  && (formFactor instanceof FormFactor.ByElement each
                          ? each.elements().get(nuclide.element())
                          : formFactor)
                      instanceof FormFactor.Model model
                  && model != FormFactor.Model.NONE) {
                throw spin.error(
                    "has no built-in structure functions, so it needs your own form factor: set"
                        + " form_factor to a table, or to none");
              }
              spins.put(
                  nuclide.name(),
                  new Interaction.Spin(
                      spin.get("j").between(0.5, 10),
                      spin.get("proton").between(-10, 10),
                      spin.get("neutron").between(-10, 10)));
            });
    return spins;
  }
}
