package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;

/** A background that is given as the events in each bin, or for each keV. */
final class BinnedBackground {
  private static final Set<String> EVENTS =
      Set.of("event", "events", "counts", "count", "entries", "yield", "nexp", "evts", "cts");
  private static final Set<String> RATES = Set.of("rate", "dru", "per", "kg", "day");
  private static final Set<String> UNCLEAR =
      Set.of("expected", "expectation", "predicted", "prediction");

  private BinnedBackground() {}

  /** The unit of its values; null if they are a rate for a mass, a time and an energy. */
  static @Nullable RateUnit unit(TableEntry entry, WholeTable table) {
    String written = entry.keys().get("unit").or(table.units().get(1), Field::text);
    if (!written.isEmpty()) {
      RateUnit unit = RateUnit.parse(written);
      boolean isOfAll = unit != null && unit.kg() == null && unit.days() == null;
      boolean isOfBin =
          unit != null
              && unit.kg() != null
              && unit.days() != null
              && unit.kev() == null
              && written.contains("bin");
      return isOfAll || isOfBin ? entry.unit(table, 1, RateUnit::parse, "a unit of events") : null;
    }
    List<String> words = Heading.of(table.titles().get(1)).words();
    if (words.stream().anyMatch(RATES::contains)
        || words.stream().noneMatch(word -> EVENTS.contains(word) || UNCLEAR.contains(word))) {
      return null;
    }
    if (words.stream().noneMatch(EVENTS::contains)) {
      throw InputException.in(
          table.file().path(),
          InputException.quote(table.titles().get(1))
              + " may be events in each bin, or a rate; say which with {file: ..., unit: events} or"
              + " unit: counts/day/kg/keV");
    }
    return new RateUnit(null, null, null);
  }

  /** Counts/day/kg/keV from a value in that unit, for a bin of some keV. */
  static double rate(
      double value, RateUnit unit, double width, TableEntry entry, @Nullable Double kgDays) {
    if (unit.kg() == null && kgDays == null) {
      throw entry
          .field()
          .error(
              "holds events, so the detector needs the `exposure` that they are for; if it holds a"
                  + " rate, say so with {file: ..., unit: counts/day/kg/keV}");
    }
    return unit.toUsual(value)
        / (unit.kev() == null ? width : 1)
        / (unit.kg() == null ? requireNonNull(kgDays) : 1);
  }
}
