package org.wimpscope.jobs.study.detector;

import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.jobs.study.tables.RunTable;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.RateUnit;

/** Reads how much of a detector was listening, and when. The selection is that of its times. */
record ExposureReader(Field detector, Selection times) {
  private static final Pattern EXPOSURE = Pattern.compile("\\s*([\\d.]+(?:[eE][-+]?\\d+)?)(.*)");
  private static final List<String> STATED = List.of("exposure", "exposure_kg_days");

  /** With the start of the last live period if that has no end; else null. */
  record Read(Exposure exposure, @Nullable Long openFrom) {}

  /** The runs are null unless it has some; the function reads a table of live time. */
  Read read(@Nullable RunTable runs, Function<Field, StudyTables.Live> liveTime) {
    Double kgDays = detector.get("exposure_kg_days").orNull(Field::positive);
    if (kgDays != null) {
      detector.refuse(List.of("exposure"), "cannot go with exposure_kg_days");
    }
    LiveTime live = null;
    Long openFrom = null;
    if (runs != null) {
      detector.refuse(List.of("live_time"), "cannot go with runs, which give the live time");
      openFrom = runs.openFrom();
      live = checked(detector.get("runs"), runs.live(), openFrom != null, runs.rejected() > 0);
    } else if (!detector.get("live_time").isAbsent()) {
      StudyTables.Live table = liveTime.apply(detector.get("live_time"));
      openFrom = table.openFrom();
      live = checked(detector.get("live_time"), table.time(), openFrom != null, table.isCut());
    }
    return new Read(
        new Exposure(
            live,
            runs != null && runs.has(RunTable.MASS)
                ? Double.valueOf(meanMass(runs))
                : detector.get("mass_kg").orNull(Field::positive),
            kgDays != null ? kgDays : detector.get("exposure").orNull(ExposureReader::kgDays)),
        openFrom);
  }

  private double meanMass(RunTable runs) {
    detector.refuse(STATED, "cannot go with runs that give their masses");
    return runs.rows().stream().mapToDouble(row -> row.period().liveDays() * runs.massOf(row)).sum()
        / runs.live().liveDays();
  }

  private LiveTime checked(Field table, LiveTime live, boolean isOpen, boolean isCut) {
    if (isOpen) {
      detector.refuse(
          List.of("exposure", "exposure_kg_days", "histogram"),
          "cannot go with a live time that is left open, which takes events and mass_kg");
    }
    if (isCut && STATED.stream().anyMatch(key -> !detector.get(key).isAbsent())) {
      table.warn(
          "its cuts remove periods, but the stated exposure is taken to be that of the"
              + " remaining ones. Give mass_kg in its place, so that it follows the cuts");
    }
    LiveTime kept = live.sharedWithin(times.start(), times.end());
    if (kept.periods().isEmpty()) {
      throw (detector.get("time_range").isAbsent()
              ? detector.get("cuts").get("time")
              : detector.get("time_range"))
          .error("holds none of the live time");
    }
    // A live time that is left open has no whole that sizes could refer to.
    return isOpen ? kept : live;
  }

  private static double kgDays(Field field) {
    Matcher match = EXPOSURE.matcher(field.text());
    RateUnit unit =
        match.matches() && !match.group(2).matches(".*(/|per|-\\s*1|⁻).*")
            ? RateUnit.parse(match.group(2))
            : null;
    if (unit == null || unit.kg() == null || unit.days() == null || unit.kev() != null) {
      throw field.error(
          "must be a number with a mass and a time, such as 1.5 tonne years or 300 kg days");
    }
    return field.holding(match.group(1)).positive() / unit.toUsual(1);
  }
}
