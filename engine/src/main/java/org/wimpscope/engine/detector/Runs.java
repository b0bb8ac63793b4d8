package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Cycle;

/**
 * A detector's runs. Those of one configuration share a response, but for their {@link
 * Run.Trigger}s and the sizes of their backgrounds.
 */
public final class Runs implements Serializable {
  private static final long serialVersionUID = 1;

  /** In order of time. */
  private final Run[] all;

  /** Of the same, for searches. */
  private final long[] ends;

  private final List<String> columns;
  private final List<Response> configurations;
  private final int rejected;
  private final boolean changesResponse;

  /** The runs are in order of time, and do not overlap. So many more failed the cuts. */
  public Runs(List<Run> all, List<String> columns, List<Response> configurations, int rejected) {
    this(
        all.toArray(Run[]::new),
        all.stream().mapToLong(Run::end).toArray(),
        List.copyOf(columns),
        configurations,
        rejected,
        configurations.size() > 1
            || all.stream()
                .anyMatch(
                    run -> !run.trigger().equals(Run.Trigger.OPEN) || !run.sizes().isEmpty()));
  }

  private Runs(
      Run[] all,
      long[] ends,
      List<String> columns,
      List<Response> configurations,
      int rejected,
      boolean changesResponse) {
    this.all = all;
    this.ends = ends;
    this.columns = columns;
    this.configurations = List.copyOf(configurations);
    this.rejected = rejected;
    this.changesResponse = changesResponse;
  }

  /** A detector's own; one that lasts for ever if it states none. */
  public static Runs of(Detector detector) {
    Runs stated = detector.response().runs();
    return stated != null
        ? stated
        : new Runs(
            List.of(
                new Run(
                    "",
                    Long.MIN_VALUE,
                    Long.MAX_VALUE,
                    Double.NaN,
                    1,
                    0,
                    Run.Trigger.OPEN,
                    0,
                    Map.of(),
                    List.of())),
            List.of(),
            List.of(detector.response()),
            0);
  }

  public List<Run> all() {
    return Collections.unmodifiableList(Arrays.asList(all));
  }

  public List<Response> configurations() {
    return configurations;
  }

  /** The names of the other columns of their table that the study uses. */
  public List<String> columns() {
    return columns;
  }

  public int rejected() {
    return rejected;
  }

  /** False if they differ only in their live times, masses and calibrations. */
  public boolean changesResponse() {
    return changesResponse;
  }

  Runs map(UnaryOperator<Response> change) {
    return new Runs(
        all,
        ends,
        columns,
        configurations.stream().map(change).toList(),
        rejected,
        changesResponse);
  }

  /** The place of the first run that ends after a time; their number if none does. */
  public int indexFrom(long time) {
    int found = Arrays.binarySearch(ends, time);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** The run that holds a time; null if none does. */
  public @Nullable Run at(long time) {
    int index = indexFrom(time);
    return index < all.length && all[index].start() <= time ? all[index] : null;
  }

  /** The run of a period of the live time. */
  public Run of(LiveTime.Period period) {
    return all[indexFrom(period.start())];
  }

  /** Those that overlap the times [start, end). */
  public List<Run> within(long start, long end) {
    int last = indexFrom(end - 1);
    return all()
        .subList(indexFrom(start), last < all.length && all[last].start() < end ? last + 1 : last);
  }

  /** The relative amplitude with which their gains follow the year during a live time. */
  public double swingOfGain(LiveTime live) {
    return live.derive(
        List.of("swing of the gain", all),
        () -> {
          double mean = live.mean(period -> of(period).gain());
          return 2
              * Math.hypot(
                  live.mean(
                      period -> (of(period).gain() / mean - 1) * period.meanCos(Cycle.ANNUAL, 1)),
                  live.mean(
                      period -> (of(period).gain() / mean - 1) * period.meanSin(Cycle.ANNUAL, 1)));
        });
  }

  /** An exposure with the mean mass of the runs during its live time, if they state masses. */
  public Exposure withMeanMass(Exposure exposure) {
    LiveTime live = exposure.liveTime();
    return live == null || live.periods().isEmpty() || Double.isNaN(all[0].massKg())
        ? exposure
        : new Exposure(
            live,
            live.derive(List.of("mass", all), () -> live.mean(period -> of(period).massKg())),
            null);
  }

  /** A live time whose fractions are in proportion to the exposure, where the mass changes. */
  public LiveTime byMass(LiveTime live) {
    return Double.isNaN(all[0].massKg())
        ? live
        : live.derive(
            List.of("by mass", all),
            () -> {
              double most = Arrays.stream(all).mapToDouble(Run::massKg).max().orElseThrow();
              return new LiveTime(
                  live.periods().stream()
                      .map(
                          each ->
                              new LiveTime.Period(
                                  each.start(),
                                  each.end(),
                                  each.fraction() * of(each).massKg() / most))
                      .toList());
            });
  }

  /** The same of a detector; null if its live time is unknown. */
  public static @Nullable LiveTime exposedTime(Detector detector) {
    LiveTime live = detector.exposure().liveTime();
    return live == null ? null : of(detector).byMass(live);
  }

  /**
   * The response that stands for them all: that of the finest resolution at some keV, with only the
   * uncertainties that all configurations share.
   */
  public Response common(double energy) {
    Response finest =
        Collections.min(
            configurations, Comparator.comparingDouble(each -> each.blur().sigma(energy)));
    List<Background> backgrounds =
        IntStream.range(0, finest.backgrounds().size())
            .mapToObj(
                c ->
                    finest
                        .backgrounds()
                        .get(c)
                        .withOnly(
                            nuisance ->
                                inAll(
                                    each -> each.backgrounds().get(c).ofSize().contains(nuisance))))
            .toList();
    Uncertainty shared =
        new Uncertainty(
            0,
            0,
            finest.uncertainty().all().stream()
                .filter(effect -> inAll(each -> each.uncertainty().all().contains(effect)))
                .toList(),
            finest.uncertainty().tables());
    return finest.with(backgrounds, shared, this);
  }

  private boolean inAll(Predicate<Response> test) {
    return configurations.stream().allMatch(test);
  }
}
