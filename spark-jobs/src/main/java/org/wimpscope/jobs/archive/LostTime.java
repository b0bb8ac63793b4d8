package org.wimpscope.jobs.archive;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Heading;

/** Finds cuts that remove whole stretches of time which still count as live. */
public record LostTime(DetectorSpec detector, Observation observation) {
  /** The chance of a false warning in a whole study. */
  private static final double FALSE_ALARMS = 1e-3;

  /** A smaller share of the live time changes no result. */
  private static final double NEGLIGIBLE = 1e-3;

  /** A column of such a name labels times, so that no count of events is needed to show it. */
  private static final Pattern OF_TIME =
      Pattern.compile(
          "((sub|science)?run|series|period|campaign)(id|no|nr|num|number|name|index)?"
              + "|year|month|week|day|hour");

  /** The times [start, end). */
  private record Stretch(long start, long end) {}

  public void warn(ArchiveTally tally, Study study, Warnings warnings) {
    CutEffects effects = tally.cutEffects.get(detector.name());
    if (effects == null) {
      return;
    }
    double threshold =
        Math.log(FALSE_ALARMS / study.detectors().size() / (observation.events() + 1));
    effects.removed.forEach(
        (cut, removed) -> {
          if (study.unused().ignores(detector, cut)) {
            return;
          }
          if (effects.removedUndated.contains(cut)
              && labelsTime(cut)
              && observation.detector().exposure().total() != null) {
            warnings.add(
                detector.name(),
                "the cut on "
                    + InputException.quote(cut)
                    + " removes stretches of time, but its events have no times, so it cannot be"
                    + " checked that the exposure is that of the rest. If it is, list the column"
                    + " under `ignore`");
          }
          LiveTime live = liveTime(removed);
          if (live == null) {
            return;
          }
          boolean labelsTime = labelsTime(cut);
          EventsByDay events = new EventsByDay(live);
          List<Stretch> lost =
              stretches(removed, effects.withEvents, live).stream()
                  .filter(each -> labelsTime || events.logChanceOfNone(each) < threshold)
                  .toList();
          double days =
              lost.stream().mapToDouble(each -> live.within(each.start, each.end).liveDays()).sum();
          if (days > NEGLIGIBLE * live.liveDays()) {
            warnings.add(detector.name(), words(cut, lost.get(0), days / live.liveDays()));
          }
        });
  }

  private static String words(String cut, Stretch first, double share) {
    return "the cut on "
        + InputException.quote(cut)
        + " removes whole stretches of time, such as "
        + Times.instant(first.start)
        + " to "
        + Times.instant(first.end)
        + ", but the live time was not shortened. At least "
        + Digits.of(100 * share, 2)
        + "% of it is lost, which makes limits too strong and can fake a modulation. Leave those"
        + " times out of `live_time`, as with live_time: {file: ..., cuts: ...}";
  }

  private boolean labelsTime(String cut) {
    Column.Choice chosen =
        detector.layout().cuts().stream()
            .filter(column -> column.role().equals(cut))
            .findFirst()
            .orElseThrow()
            .chosen();
    return Stream.of(cut, chosen == null ? "" : chosen.name())
        .anyMatch(
            name ->
                OF_TIME.matcher(String.join("", Heading.of(name).words())).matches()
                    || (name.length() > 1 && Column.time(Column.Need.OPTIONAL).isCalled(name)));
  }

  /** An exposure that is given without a live time may be for all the times of the files. */
  private @Nullable LiveTime liveTime(RoaringBitmap removed) {
    Exposure stated = detector.setup().detector().exposure();
    if (removed.isEmpty()) {
      return null;
    }
    if (stated.liveTime() != null || stated.kgDays() == null) {
      return observation.detector().exposure().liveTime();
    }
    Span all =
        observation
            .summary()
            .eventSpan()
            .join(
                new Span(CutEffects.start(removed.first()), CutEffects.start(removed.last() + 1L)));
    return LiveTime.continuous(all.first(), all.last() + 1)
        .within(detector.selection().start(), detector.selection().end());
  }

  /** From the first to the last live hour with removed rows between two hours with events. */
  private static List<Stretch> stretches(
      RoaringBitmap removed, RoaringBitmap withEvents, LiveTime live) {
    Map<Integer, Stretch> byEventsBefore = new LinkedHashMap<>();
    for (int hour : RoaringBitmap.andNot(removed, withEvents)) {
      Stretch own = new Stretch(CutEffects.start(hour), CutEffects.start(hour + 1L));
      // The rows of an hour that is partly dead may lie in that part.
      long covered =
          live.within(own.start, own.end).periods().stream()
              .mapToLong(each -> each.end() - each.start())
              .sum();
      if (covered == CutEffects.HOUR) {
        byEventsBefore.merge(
            withEvents.rank(hour), own, (first, last) -> new Stretch(first.start, last.end));
      }
    }
    return List.copyOf(byEventsBefore.values());
  }

  private final class EventsByDay {
    private final LiveTime live;
    private final int firstDay;
    private final double[] before;

    EventsByDay(LiveTime live) {
      this.live = live;
      Summary summary = observation.summary();
      Span span = summary.eventSpan().isEmpty() ? new Span(0, 0) : summary.eventSpan();
      firstDay = Times.day(span.first());
      before =
          Vectors.cumulative(
              summary.dayCounts(
                  IntStream.rangeClosed(firstDay, Times.day(span.last())).toArray(),
                  0,
                  detector.setup().bins().count()));
    }

    private double before(int day) {
      return before[Math.max(0, Math.min(before.length - 1, day - firstDay))];
    }

    /** That all n events of the days around miss its share s of their live time: (1 − s)^n. */
    double logChanceOfNone(Stretch stretch) {
      // Farther days would let a rate that decays pass for a gap.
      long reach = (stretch.end - stretch.start) / 2;
      int from = Times.day(stretch.start - reach);
      int to = Times.day(stretch.end + reach) + 1;
      double share =
          live.within(stretch.start, stretch.end).liveDays()
              / live.within(from * Times.DAY, to * Times.DAY).liveDays();
      return (before(to) - before(from)) * Math.log1p(-Math.min(1, share));
    }
  }
}
