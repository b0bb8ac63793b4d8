package org.wimpscope.engine.estimate.folded;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Interaction;

/** A ratio of couplings that can be fitted. Each is searched over places from 0 to 1. */
public enum Ratio {
  FN_FP("fn/fp"),
  AN_AP("an/ap"),
  SD_PROTON_SI("spin-dependent (proton) / spin-independent"),
  SD_NEUTRON_SI("spin-dependent (neutron) / spin-independent");

  /** Ratios of cross sections are searched up to the sinh of this, about 10¹¹. */
  private static final double REACH = 26;

  private final String words;

  Ratio(String words) {
    this.words = words;
  }

  public String words() {
    return words;
  }

  /** In results.json. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** True if it has a sign, so that its two infinite ends are one interaction. */
  boolean isRound() {
    return this == FN_FP || this == AN_AP;
  }

  double valueAt(double place) {
    if (place >= 1 || (place <= 0 && isRound())) {
      return place >= 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    }
    return isRound() ? Math.tan(Math.PI * (place - 0.5)) : Math.sinh(REACH * place);
  }

  double placeOf(double value) {
    return isRound()
        ? Math.atan(value) / Math.PI + 0.5
        : Math.min(1, Math.log(value + Math.hypot(value, 1)) / REACH);
  }

  /** What is assumed, with this ratio changed. Only its ratios matter, not its strength. */
  Interaction at(Interaction assumed, double place) {
    double angle = Math.PI * (place - 0.5);
    if (isRound()) {
      return assumed.withCouplings(
          this == FN_FP ? Interaction.Kind.SPIN_INDEPENDENT : Interaction.Kind.SPIN_DEPENDENT,
          Math.cos(angle),
          Math.sin(angle));
    }
    Interaction base =
        assumed.kind() == Interaction.Kind.SPIN_DEPENDENT
            ? assumed.withCouplings(Interaction.Kind.SPIN_INDEPENDENT, 1, 1)
            : assumed;
    double ratio = Math.sinh(REACH * place);
    return base.withAdmixture(
        this == SD_PROTON_SI
            ? new Interaction.Admixture(ratio, base.admixture().neutron())
            : new Interaction.Admixture(base.admixture().proton(), ratio));
  }

  /** Its value in an interaction; null if that is of another kind. */
  public @Nullable Double in(Interaction interaction) {
    if (interaction.kind()
            != (this == AN_AP ? Interaction.Kind.SPIN_DEPENDENT : Interaction.Kind.SPIN_INDEPENDENT)
        || (this == FN_FP && interaction.usesSpin())) {
      return null;
    }
    return isRound()
        ? interaction.neutron() / interaction.proton()
        : this == SD_PROTON_SI
            ? interaction.admixture().proton()
            : interaction.admixture().neutron();
  }
}
