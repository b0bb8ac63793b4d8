package org.wimpscope.engine.physics;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;

/** Stated values in order, under the keys that a study file has for them. */
public final class Description {
  private final Map<String, Object> values = new LinkedHashMap<>();

  /** Null is left out. */
  public Description with(String key, @Nullable Object value) {
    if (value != null) {
      values.put(key, value instanceof Curve table ? of(table) : value);
    }
    return this;
  }

  @JsonValue
  public Map<String, Object> values() {
    return values;
  }

  /** A constant as that number. A table by its extent, since it may be long. */
  private static Object of(Curve table) {
    DoubleSummaryStatistics y = Arrays.stream(table.y()).summaryStatistics();
    return table.equals(Curve.constant(y.getMin()))
        ? y.getMin()
        : new Description()
            .with("table_rows", table.x().length)
            .with("from", table.first())
            .with("to", table.last())
            .with("lowest", y.getMin())
            .with("highest", y.getMax());
  }

  /** A constant as a study file spells it. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static Description of(Interaction interaction) {
    Migdal migdal = interaction.migdal();
    return new Description()
        .with("type", word(interaction.kind()))
        .with("proton", interaction.proton())
        .with("neutron", interaction.neutron())
        .with("splitting", interaction.splitting())
        .with("mediator_mass", interaction.mediatorMass())
        .with("spin_dependent", interaction.admixture())
        .with("two_body_currents", interaction.twoBodyCurrents())
        .with(
            "spins",
            interaction.spins().isEmpty() ? "built in" : new TreeMap<>(interaction.spins()))
        .with("migdal", migdal == null ? false : new TreeSet<>(migdal.shells().keySet()));
  }

  public static Object of(FormFactor formFactor) {
    if (formFactor instanceof FormFactor.ByElement each) {
      Description elements = new Description();
      new TreeMap<>(each.elements()).forEach((symbol, own) -> elements.with(symbol, of(own)));
      return elements;
    }
    return formFactor instanceof FormFactor.Tabulated given
        ? of(given.table())
        : word((FormFactor.Model) formFactor);
  }

  public static Description of(Cycle cycle) {
    return new Description()
        .with("period_days", cycle.periodDays())
        .with("peak", Times.instant(cycle.peak()).toString());
  }

  /** Each isotope's share of the mass, and its own mass in GeV. */
  public static Description of(Target target) {
    Description isotopes = new Description();
    for (Target.Component each : target.components()) {
      isotopes.with(
          each.nuclide().name(),
          new Description()
              .with("mass_fraction", each.massFraction())
              .with("mass", each.nuclide().mass()));
    }
    return isotopes;
  }
}
