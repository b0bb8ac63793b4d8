package org.wimpscope.jobs.study.tables;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;
import org.wimpscope.jobs.table.ScaledUnit;

/**
 * The kinds of curve that a study can name: their columns, their units and the values that they may
 * hold.
 */
public enum CurveKind {
  EFFICIENCY(1, "", CurveKind.SHARES),
  RECOIL_EFFICIENCY(1, "", CurveKind.SHARES),
  BACKGROUND(
      Double.MAX_VALUE,
      "counts/day/kg/keV",
      "background backgroundrate backgroundmodel bkg bg rate dru value expectedevents"),
  SIGNAL(
      Double.MAX_VALUE,
      "counts/day/kg/keV",
      "rate signal signalrate spectrum drde drdq dru value expectedevents"),
  RESOLUTION(1e6, "keV", "resolution sigma energyresolution"),
  QUENCHING(10, "", "quenching quenchingfactor factor qf value"),
  FORM_FACTOR(10, "", "form_factor_squared formfactorsquared formfactor f2 value"),
  HALO(Double.MAX_VALUE, "", "density f1 f fv value"),
  SPECTRUM(Double.MAX_VALUE, "", "rate spectrum drdq drde value"),
  CALIBRATION(1e6, "keV", "energy recordedenergy e value");

  private static final String SHARES =
      "efficiency probability eff acceptance cutsurvivalprobability value";

  private static final Map<String, Double> SPEEDS =
      Map.of("", 1.0, "kms", 1.0, "ms", 1e3, "cms", 1e5, "c", 1 / Constants.LIGHT_SPEED);

  final double largest;

  /** That of its values once they are read. */
  final String unit;

  private final String names;

  CurveKind(double largest, String unit, String names) {
    this.largest = largest;
    this.unit = unit;
    this.names = names;
  }

  /** True if it is against the energy as recorded, which a calibration gives. */
  boolean isRecorded() {
    return this == EFFICIENCY || this == BACKGROUND;
  }

  /** True if it may be level within bins, and so jump. */
  boolean mayStep() {
    return isRecorded() || this == RECOIL_EFFICIENCY || this == SIGNAL;
  }

  /** True if it may come to 0, where a curve that was traced from a plot may fall below. */
  boolean mayBeTraced() {
    return mayStep() || this == FORM_FACTOR || this == HALO;
  }

  /** True if its table may give the errors of its rows. */
  boolean mayHaveErrors() {
    return isRecorded() || this == RECOIL_EFFICIENCY;
  }

  /** True if it counts events for a mass, a time and an energy. */
  boolean isRate() {
    return this == BACKGROUND || this == SIGNAL;
  }

  List<Column> columns() {
    String[] aliases = names.split(" ", -1);
    Column first =
        switch (this) {
          case HALO ->
              Column.of(
                  "speed", Column.Kind.NUMBER, Column.Need.IN_ORDER, "speed", "v", "velocity");
          case CALIBRATION ->
              Column.of(
                  "signal",
                  Column.Kind.NUMBER,
                  Column.Need.IN_ORDER,
                  "signal",
                  "channel",
                  "area",
                  "pe",
                  "adc");
          default -> Column.energy(Column.Need.IN_ORDER);
        };
    // Under a header a resolution must be named, since a FWHM would pass for σ.
    return List.of(
        first,
        Column.of(
            aliases[0],
            Column.Kind.NUMBER,
            this == RESOLUTION ? Column.Need.OPTIONAL_IN_ORDER : Column.Need.IN_ORDER,
            aliases));
  }

  /** How many of a written unit make one of its own; null if it cannot be converted. */
  @Nullable Double perUnit(String written) {
    return switch (this) {
      case EFFICIENCY, RECOIL_EFFICIENCY, FORM_FACTOR -> perShare(written);
      case QUENCHING ->
          written.replaceAll("\\W|_", "").matches("(?i)keveekevn?r")
              ? Double.valueOf(1)
              : perShare(written);
      case BACKGROUND, SIGNAL -> {
        RateUnit rate = written.isEmpty() ? RateUnit.USUAL : RateUnit.parse(written);
        yield rate == null || rate.kg() == null || rate.days() == null || rate.kev() == null
            ? null
            : 1 / rate.toUsual(1);
      }
      case RESOLUTION, CALIBRATION -> {
        Conventions.EnergyUnit energy =
            written.isEmpty() ? Conventions.EnergyUnit.KEV : Conventions.EnergyUnit.parse(written);
        yield energy == null ? null : 1 / energy.toKev(1);
      }
      // Only their shapes count.
      case HALO, SPECTRUM -> written.matches("(?i).*\\b(log|ln).*") ? null : Double.valueOf(1);
    };
  }

  /** For a message. */
  String expectedUnit() {
    return switch (this) {
      case BACKGROUND, SIGNAL ->
          "one of counts for a mass, a time and an energy, such as events/(tonne year keV)";
      case RESOLUTION, CALIBRATION -> "eV, keV or MeV";
      case HALO, SPECTRUM -> "a linear one";
      default -> "a plain share or %";
    };
  }

  /** How many of a written unit of a share make the whole; null if it is none. */
  public static @Nullable Double perShare(String written) {
    if (Heading.isPerCent(written)) {
      return 100.0;
    }
    return written.matches("(?i)|1|-|0[-.]+1|fraction|probability|dimensionless|unitless|none")
        ? Double.valueOf(1)
        : null;
  }

  /** How many of a written unit make one km/s; null if it is none. */
  static @Nullable Double perKmPerSecond(String written) {
    // Only the second may have a power, and nothing a factor.
    String plain = ScaledUnit.plain(written).toLowerCase(Locale.ROOT).replace("sec", "s");
    return SPEEDS.get(plain.replaceFirst("(?<=m)[ _.*·/]*s( *\\^? *- *1)?$", "s"));
  }
}
