package org.wimpscope.jobs.study;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.jobs.study.detector.BackgroundReader;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads `modulation`, and the like keys of a simulated one. */
final class ModulationReader {
  private static final int MAX_DEGREE = 4;
  private static final int MAX_HALF_LIVES = 20;

  private ModulationReader() {}

  static Cycle cycle(Field field, Cycle defaults) {
    Field period = field.get("period_days");
    if (period.content() instanceof String && !period.isNumber() && !period.is("sidereal")) {
      throw period.error("must be a number of days, or sidereal");
    }
    return period.checked(
        () ->
            new Cycle(
                period.is("sidereal")
                    ? Cycle.SIDEREAL_DAY
                    : period.or(defaults.periodDays(), Field::number),
                field.get("peak").or(defaults.peak(), Field::time)));
  }

  /** Null to choose it from the data. Decays stand beside a constant unless it is given. */
  static @Nullable Integer degree(Field trend) {
    if (trend.isMap()) {
      return trend.get("degree").or(0L, each -> each.whole(0, MAX_DEGREE)).intValue();
    }
    return trend.isAbsent() || trend.is("auto") ? null : (int) trend.whole(0, MAX_DEGREE);
  }

  /** In days. */
  static List<Double> halfLives(Field trend) {
    if (!trend.isMap()) {
      return List.of();
    }
    Field list = trend.allowing("half_lives", "degree").get("half_lives");
    if (list.items().isEmpty() || list.items().size() > MAX_HALF_LIVES) {
      throw list.error("must be a list of 1 to " + MAX_HALF_LIVES + " half-lives in days");
    }
    return list.numbers(BackgroundReader::halfLife);
  }
}
