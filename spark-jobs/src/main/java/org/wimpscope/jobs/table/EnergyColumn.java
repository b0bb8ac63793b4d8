package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Conventions.EnergyUnit;

/** How one column's numbers become keV: they are in a unit times a power of ten. */
final class EnergyColumn {
  static final EnergyColumn KEV = new EnergyColumn(EnergyUnit.KEV, BigDecimal.ONE);

  private static final Pattern NAMES_UNIT = Pattern.compile("eV|(?i:[kmg]ev|\\bev\\b)");
  private static final String CALIBRATE = "set `calibration` to the keV for each of its units";

  final EnergyUnit unit;
  private final BigDecimal factor;
  private final BigDecimal kev;

  // Dividing keeps 200 × 10 eV at exactly 2 keV, on the right side of a range's end.
  private final double multiplier;
  private final double divisor;

  private EnergyColumn(EnergyUnit unit, BigDecimal factor) {
    this.unit = unit;
    this.factor = factor;
    kev = factor.multiply(BigDecimal.valueOf(unit.toKev(1))).stripTrailingZeros();
    multiplier = Math.pow(10, Math.max(0, -kev.scale()));
    divisor = Math.pow(10, Math.max(0, kev.scale()));
  }

  /** The refusal makes an error from words that follow the column's name. */
  static EnergyColumn of(
      Heading heading,
      String unitAbove,
      Conventions conventions,
      Function<String, InputException> refusal) {
    String written = InputException.quote(heading.unit());
    if (heading.isUncalibrated()) {
      throw refusal.apply(
          (heading.unit().isEmpty() ? "" : "is in " + written + ", which ")
              + "is not in a unit of energy; "
              + CALIBRATE);
    }
    EnergyUnit stated = conventions.energyUnit();
    ScaledUnit scaled = ScaledUnit.of(heading.unit());
    EnergyUnit own = EnergyUnit.parse(scaled.symbol());
    Arithmetic arithmetic = heading.arithmeticOfQuantity(own != null);
    if (arithmetic == Arithmetic.FUNCTION) {
      throw refusal.apply(
          "holds a logarithm, a power or an inverse; give the energies themselves. If it does hold"
              + " them, "
              + CALIBRATE);
    }
    // "E × 1000" with energy_unit: eV is settled. "E (2 keV)" may name a threshold.
    if ((arithmetic == Arithmetic.FACTOR
            && (stated == null || NAMES_UNIT.matcher(heading.title()).find()))
        || (own != null && !scaled.isPowerOfTen())) {
      throw refusal.apply("has a factor that can be read in several ways; " + CALIBRATE);
    }
    if (own != null) {
      EnergyColumn found = new EnergyColumn(own, scaled.factor()).simplified();
      if (stated != null && (found.unit != stated || found.hasFactor())) {
        throw refusal.apply(
            "is in " + found.symbol() + ", but the study says energy_unit: " + stated.symbol());
      }
      return found;
    }
    if (!heading.unit().isEmpty() && (stated == null || scaled.symbol().matches("[mGT]eV.*"))) {
      throw refusal.apply(
          "is in "
              + written
              + ", which is not eV, keV or MeV; if it is one of them, set energy_unit, or else"
              + " `calibration`");
    }
    if (stated == null && !unitAbove.isEmpty()) {
      throw refusal.apply(
          "has no unit, but the text above it speaks of "
              + unitAbove
              + (EnergyUnit.parse(unitAbove) == null
                  ? "; " + CALIBRATE
                  : "; set energy_unit, or give its title a unit"));
    }
    return new EnergyColumn(requireNonNullElse(stated, EnergyUnit.KEV), BigDecimal.ONE);
  }

  /** 1000 eV is keV. */
  private EnergyColumn simplified() {
    return Arrays.stream(EnergyUnit.values())
        .map(other -> new EnergyColumn(other, BigDecimal.ONE))
        .filter(other -> other.kev.compareTo(kev) == 0)
        .findAny()
        .orElse(this);
  }

  private boolean hasFactor() {
    return factor.compareTo(BigDecimal.ONE) != 0;
  }

  boolean isKev() {
    return multiplier == 1 && divisor == 1;
  }

  double toKev(double value) {
    return divisor == 1 ? value * multiplier : value / divisor;
  }

  String symbol() {
    return (hasFactor() ? "units of " + factor.toPlainString() + " " : "") + unit.symbol();
  }
}
