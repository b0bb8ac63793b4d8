package org.wimpscope.jobs.topics;

import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.GridResult;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.study.CrossSectionKind;

/** Axes and names that several topics use. */
final class Labels {
  static final Axis ENERGY = Axis.linear("recorded energy (keV)");
  static final Axis SPEED = Axis.linear("speed (km/s)");
  static final Axis F1 = Axis.linear("f₁(v) (10⁻³ s/km)");

  static final String MASS = "WIMP mass (GeV)";

  /** Turns s/km into the unit of {@link #F1}. */
  static final double MILLI = 1000;

  private Labels() {}

  static Axis crossSection(CrossSectionKind kind) {
    return Axis.log(kind.label());
  }

  /** Of an observable, or of the energy if that is null. */
  static Axis recorded(@Nullable String observable) {
    return observable == null ? ENERGY : Axis.linear(observable);
  }

  /** The first that a detector records; null if it records an energy. */
  static @Nullable String observable(Results.DetectorResult detector) {
    GridResult grid = detector.grid();
    return grid == null ? null : grid.observables().keySet().iterator().next();
  }

  static String moment(String order) {
    return switch (order) {
      case "-1" -> "⟨1/v⟩ (s/km)";
      case "1" -> "⟨v⟩ (km/s)";
      default -> "⟨v²⟩ (km²/s²)";
    };
  }

  /** Logarithmic, against the recorded energy or an observable. */
  static Axis spectrum(@Nullable String observable) {
    return Axis.log(
        "spectrum (events/" + (observable == null ? "keV" : "unit of " + observable) + ")");
  }

  /** Expected events, such as 2.5, 20,000 or 1e6. */
  static String events(double expected) {
    if (expected >= 1e6) {
      return BigDecimal.valueOf(expected)
          .round(new MathContext(3))
          .stripTrailingZeros()
          .toString()
          .replace("E+", "e");
    }
    return expected < 1000 ? Digits.of(expected, 3) : Rounding.count(Math.round(expected));
  }
}
