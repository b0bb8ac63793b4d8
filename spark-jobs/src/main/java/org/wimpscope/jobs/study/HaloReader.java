package org.wimpscope.jobs.study;

import java.util.List;
import java.util.function.DoubleFunction;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.DensityProfile;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Maxwellian;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.predict.ProfileDescription;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads speed distributions and density profiles. */
record HaloReader(StudyTables tables, Cycle cycle) {
  private static final int MAX_STREAMS = 10;

  /** The share of v0 by which the orbit changes the Earth's speed in the thesis (Shan Eq. 3.30). */
  private static final double ORBIT_SHARE = 0.07;

  /** The Earth's mean speed over v0 there. */
  private static final double EARTH_SHARE = 1.05;

  private static double speed(Field field) {
    return field.between(1, StudyTables.MAX_SPEED);
  }

  /** A model's name, or a mapping with its parameters. */
  Halo halo(Field field) {
    Field keys = field.isMap() ? field : new Field(field.home(), field.line(), field.path(), null);
    Halo halo = field.checked(() -> smooth(field.isMap() ? field.get("model") : field, keys));
    List<Field> streams = keys.get("streams").items();
    if (streams.size() > MAX_STREAMS) {
      throw keys.get("streams").error("more than the limit of " + MAX_STREAMS + " streams");
    }
    // Each fraction is of all WIMPs, so a stream's share of what has been mixed so far is larger.
    double mixed =
        1
            - streams.stream()
                .mapToDouble(
                    stream ->
                        stream
                            .allowing("fraction", "speed", "dispersion")
                            .get("fraction")
                            .between(1e-9, 1))
                .sum();
    if (mixed < -1e-12) {
      throw keys.get("streams").error("the fractions add up to more than 1");
    }
    for (Field stream : streams) {
      double fraction = stream.get("fraction").number();
      mixed = Math.max(0, mixed) + fraction;
      halo =
          new Halo.WithStream(
              halo, fraction / mixed, speed(stream.get("speed")), speed(stream.get("dispersion")));
    }
    Halo made = halo;
    field.checked(made::throughCycle);
    return made;
  }

  private Halo smooth(Field model, Field keys) {
    if (!keys.get("table").isAbsent()) {
      keys.allowing("table", "streams");
      return new Halo.Steady(new TabulatedSpeeds(tables.curve(keys.get("table"), CurveKind.HALO)));
    }
    String name = model.word("standard", "shifted-maxwellian", "maxwellian");
    double rotation = keys.get("rotation").or(0.5, each -> each.between(0, 1));
    if (name.equals("standard")) {
      keys.allowing("model", "v0", "earth_speed", "escape_speed", "rotation", "streams");
      double v0 = keys.get("v0").or(238.0, HaloReader::speed);
      double escape = keys.get("escape_speed").or(544.0, HaloReader::speed);
      Double earth = keys.get("earth_speed").orNull(each -> each.between(0, StudyTables.MAX_SPEED));
      return earth == null
          ? new Halo.Standard(v0, escape, rotation)
          : new Halo.Steady(new Maxwellian(v0, earth, escape, rotation));
    }
    double v0 = keys.get("v0").or(220.0, HaloReader::speed);
    double cutoff = keys.get("cutoff").or(Double.POSITIVE_INFINITY, HaloReader::speed);
    if (name.equals("maxwellian")) {
      keys.allowing("model", "v0", "cutoff", "streams");
      return new Halo.Shifted(v0, 0, 0, cutoff, 0.5, orbitCycle());
    }
    keys.allowing("model", "v0", "earth_speed", "orbit_speed", "cutoff", "rotation", "streams");
    double earth =
        keys.get("earth_speed")
            .or(EARTH_SHARE * v0, each -> each.between(0, StudyTables.MAX_SPEED));
    double orbit =
        keys.get("orbit_speed")
            .or(Math.min(earth, ORBIT_SHARE * v0), each -> each.between(0, StudyTables.MAX_SPEED));
    return new Halo.Shifted(v0, earth, orbit, cutoff, rotation, orbitCycle());
  }

  /** A search for a daily cycle leaves the orbit its year. */
  private Cycle orbitCycle() {
    return cycle.isShort() ? Cycle.ANNUAL : cycle;
  }

  /** The defaults are the thesis's: the halo gives 170 km/s at 8 kpc, and 220 km/s far out. */
  static ProfileDescription profile(Field field) {
    Field keys = field.isMap() ? field : new Field(field.home(), field.line(), field.path(), null);
    String model =
        (field.isMap() ? field.get("model") : field)
            .word(
                "isothermal",
                "alternative-isothermal",
                "evans",
                "nfw",
                "generalised-nfw",
                "burkert");
    double sun = keys.get("sun_radius").or(8.0, each -> each.between(0.1, 100));
    double speed = keys.get("halo_speed").or(170.0, HaloReader::speed);
    ProfileDescription profile =
        field.checked(
            () ->
                ProfileDescription.of(
                    model.contains("nfw") || model.equals("burkert")
                        ? scaled(model, keys, sun, speed)
                        : cored(model, keys, sun, speed),
                    sun));
    if (!(profile.localDensity() > 0)) {
      throw field.error("gives no positive density at the Sun");
    }
    return profile;
  }

  private static DensityProfile cored(String model, Field keys, double sun, double speed) {
    if (model.equals("evans")) {
      keys.allowing(
          "model", "sun_radius", "halo_speed", "outer_speed", "core_radius", "beta", "flattening");
    } else {
      keys.allowing("model", "sun_radius", "halo_speed", "outer_speed", "core_radius");
    }
    double outer = keys.get("outer_speed").or(220.0, HaloReader::speed);
    double beta = keys.get("beta").or(0.0, each -> each.between(-1, 1));
    double flattening = keys.get("flattening").or(1.0, each -> each.between(0.5, 1.5));
    DoubleFunction<DensityProfile> ofCore =
        core ->
            switch (model) {
              case "isothermal" -> new DensityProfile.Isothermal(outer, core);
              case "evans" -> new DensityProfile.Evans(outer, core, beta, flattening);
              default -> new DensityProfile.AlternativeIsothermal(outer, core);
            };
    // With β ≠ 0 the speed at the Sun does not fix one core radius.
    return beta == 0 && keys.get("core_radius").isAbsent()
        ? DensityProfile.withSpeedAt(ofCore, sun, speed)
        : ofCore.apply(keys.get("core_radius").between(1e-3, 1e3));
  }

  private static DensityProfile scaled(String model, Field keys, double sun, double speed) {
    if (model.equals("nfw") && !keys.get("virial_mass").isAbsent()) {
      keys.allowing("model", "sun_radius", "virial_mass", "concentration");
      return DensityProfile.Nfw.ofVirialMass(
          keys.get("virial_mass").between(1e6, 1e16), keys.get("concentration").between(1, 100));
    }
    boolean general = model.equals("generalised-nfw");
    if (general) {
      keys.allowing(
          "model", "sun_radius", "halo_speed", "scale_radius", "scale_density", "inner", "outer");
    } else {
      keys.allowing("model", "sun_radius", "halo_speed", "scale_radius", "scale_density");
    }
    double radius = keys.get("scale_radius").between(1e-3, 1e3);
    DoubleFunction<DensityProfile> ofDensity =
        density ->
            model.equals("burkert")
                ? new DensityProfile.Burkert(density, radius)
                : new DensityProfile.Nfw(
                    density,
                    radius,
                    general ? keys.get("inner").number() : 1,
                    general ? keys.get("outer").between(0, 10) : 2);
    return ofDensity.apply(
        keys.get("scale_density")
            .or(Math.pow(speed / ofDensity.apply(1).rotationSpeed(sun), 2), Field::positive));
  }
}
