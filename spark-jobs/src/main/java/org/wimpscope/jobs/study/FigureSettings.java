package org.wimpscope.jobs.study;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * The `figures` of a study.
 *
 * @param areWritten false to leave the folder of figures out
 * @param ranges of the kinds that the study names
 */
public record FigureSettings(boolean areWritten, Map<FigureKind, Ranges> ranges) {
  /** The range of an axis whose ends are both left to the data. */
  public static final Interval ANY =
      new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** In the units of the axes, with dates as days since 1970. An infinite end is not set. */
  public record Ranges(Interval x, Interval y) {}

  public Ranges of(FigureKind kind) {
    return ranges.getOrDefault(kind, new Ranges(ANY, ANY));
  }

  static FigureSettings read(Field field) {
    if (!field.isMap()) {
      return new FigureSettings(
          field.isAbsent() || field.word("true", "false").equals("true"), Map.of());
    }
    field.allowing(Arrays.stream(FigureKind.values()).map(FigureKind::word).toList());
    Map<FigureKind, Ranges> ranges = new EnumMap<>(FigureKind.class);
    for (FigureKind kind : FigureKind.values()) {
      Field own = field.get(kind.word()).allowing("x", "y");
      if (own.isAbsent()) {
        continue;
      }
      ToDoubleFunction<Field> x =
          kind == FigureKind.RATE ? end -> Times.days(end.time()) : end(kind, true);
      ranges.put(kind, new Ranges(range(own.get("x"), x), range(own.get("y"), end(kind, false))));
    }
    return new FigureSettings(true, ranges);
  }

  /** An axis that may be logarithmic takes only ends above 0. */
  private static ToDoubleFunction<Field> end(FigureKind kind, boolean isX) {
    boolean isPositive =
        switch (kind) {
          case LIMIT, REGIONS, SENSITIVITY -> true;
          case MASS -> isX;
          case ETA -> !isX;
          default -> false;
        };
    return field -> field.between(isPositive ? 1e-90 : -1e90, 1e90);
  }

  private static Interval range(Field field, ToDoubleFunction<Field> end) {
    if (field.isAbsent()) {
      return ANY;
    }
    List<Field> ends = field.pair();
    double low = ends.get(0).or(ANY.low(), end::applyAsDouble);
    double high = ends.get(1).or(ANY.high(), end::applyAsDouble);
    if (!(low < high)) {
      throw field.error("must be [low, high], with null for an end that the data set");
    }
    return new Interval(low, high);
  }
}
