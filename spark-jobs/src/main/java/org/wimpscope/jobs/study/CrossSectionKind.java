package org.wimpscope.jobs.study;

import com.fasterxml.jackson.annotation.JsonValue;
import org.wimpscope.engine.physics.Interaction;

/** What the cross sections of a study stand for. Results name it by its unit. */
public enum CrossSectionKind {
  ON_NUCLEON("cross section on a nucleon", "cm²"),
  TIMES_MEDIATOR_MASS("cross section on a nucleon × M⁴", "cm² MeV⁴"),
  /** Of a signal that the user gives, and on whatever that is. */
  AS_GIVEN("cross section", "cm²");

  private final String quantity;
  private final String unit;

  CrossSectionKind(String quantity, String unit) {
    this.quantity = quantity;
    this.unit = unit;
  }

  public static CrossSectionKind of(Interaction interaction) {
    return interaction.mediatorMass() == 0 ? TIMES_MEDIATOR_MASS : ON_NUCLEON;
  }

  @JsonValue
  public String unit() {
    return unit;
  }

  public String quantity() {
    return quantity;
  }

  /** For an axis. */
  public String label() {
    return quantity + " (" + unit + ")";
  }
}
