package org.wimpscope.jobs.store;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.WindowCuts;
import org.wimpscope.jobs.archive.Fingerprint;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.archive.RowSelection;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.tables.Layout;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/**
 * The settings that bear on stored sums, spelled out one by one. Nothing here may depend on a
 * class's name or its toString. Numbers are in hexadecimal, which is exact.
 */
public final class Keys {
  private static final int MANY_PERIODS = 1000;

  private Keys() {}

  /** Names an entry: which bytes of which file, read how. */
  public static String ofPart(Part part, Pass pass) {
    Conventions how = pass.conventions();
    StringBuilder key = new StringBuilder();
    line(key, "file", quoted(part.path()));
    line(key, "from-byte", Long.toString(part.start()));
    for (Column column : pass.columns()) {
      Column.Choice choice = column.chosen();
      String which =
          choice != null
              ? choice.position() > 0 ? Integer.toString(choice.position()) : quoted(choice.name())
              : column.aliases().isEmpty() ? "none" : "auto";
      line(key, "column", quoted(column.role()), word(column.kind()), which);
      if (column.fallback() != null) {
        line(key, "or-folder", quoted(column.fallback()));
      }
    }
    line(key, "energy-unit", word(how.energyUnit()));
    line(key, "time-unit", word(how.timeUnit()));
    line(key, "time-origin", how.timeOrigin() == null ? "auto" : Long.toString(how.timeOrigin()));
    line(key, "date-order", how.dayFirst() == null ? "auto" : how.dayFirst() ? "dmy" : "mdy");
    line(key, "delimiter", word(how.delimiter()));
    if (how.isCalibrated()) {
      line(key, "calibrated");
    }
    if (how.dataset() != null) {
      line(key, "dataset", quoted(how.dataset()));
    }
    Layout layout = pass.layout();
    if (layout != null && layout.sample() != null) {
      line(key, "sample", quoted(layout.sample().component()));
    }
    return key.toString();
  }

  /** Says whether an entry still describes the file. */
  static String ofContent(Part part) {
    StringBuilder key = new StringBuilder();
    line(key, "fold", Integer.toString(Fold.VERSION));
    line(key, "length", Long.toString(part.file().length()));
    line(key, "modified", Long.toString(part.file().modified()));
    line(key, "to-byte", Long.toString(part.end()));
    // Earlier readers misread some files of these formats, so their sums may be wrong.
    if (part.path().matches("(?i).*\\.(h5|hdf5?|lh5|xlsx|xlsm|root)")) {
      line(key, "reader", "3");
    }
    return key.toString();
  }

  /** A detector's own settings, but for its live time. */
  static String ofSelection(RowSelection selection) {
    Setup setup = selection.setup();
    StringBuilder key = new StringBuilder();
    line(key, "bin-edges", numbers(setup.bins().edges()));
    for (Target.Component each : setup.detector().target().components()) {
      line(
          key,
          "nuclide",
          numbers(each.nuclide().massNumber(), each.nuclide().mass(), each.massFraction()));
    }
    setup.detector().target().elements().stream()
        .limit(setup.formFactor() instanceof FormFactor.ByElement ? Long.MAX_VALUE : 1)
        .forEach(element -> line(key, "form-factor", words(setup.formFactor().of(element))));
    line(key, "cycle", numbers(setup.cycle().periodDays()), Long.toString(setup.cycle().peak()));
    line(
        key,
        "time-range",
        Long.toString(selection.timeRange().first()),
        Long.toString(selection.timeRange().last()));
    Observables observables = setup.detector().response().observables();
    if (observables != null) {
      observables.axes().forEach(axis -> line(key, "observable", numbers(axis.edges())));
    }
    Calibration calibration = selection.calibration();
    if (calibration != null) {
      line(key, "calibration", numbers(calibration.table().x()), numbers(calibration.table().y()));
    }
    for (Cut cut : selection.cuts()) {
      line(key, "cut", quoted(cut.column()), words(cut));
    }
    return key.toString();
  }

  private static String words(FormFactor formFactor) {
    return formFactor instanceof FormFactor.Tabulated form
        ? numbers(form.table().x()) + " " + numbers(form.table().y())
        : word((FormFactor.Model) formFactor);
  }

  private static String words(Cut cut) {
    if (cut instanceof Cut.Range range) {
      return numbers(range.low(), range.high());
    }
    if (cut instanceof Cut.Numbers listed) {
      return (listed.keepsThem() ? "in " : "not-in ") + numbers(listed.values());
    }
    Cut.Text text = (Cut.Text) cut;
    return (text.keepsThem() ? "" : "not-in ")
        + text.values().stream().map(Keys::quoted).collect(Collectors.joining(","));
  }

  /**
   * The windows' ranges, and their cuts up to a part's last event; later runs do not bear on it.
   */
  static String ofWindows(RowSelection selection, Span events) {
    WindowCuts cuts = selection.windows();
    if (cuts == null) {
      return "";
    }
    StringBuilder key = new StringBuilder();
    cuts.ranges().forEach(range -> line(key, "window-range", numbers(range.get(0), range.get(1))));
    line(key, "window-times", Boolean.toString(cuts.times().length > 1));
    if (!events.isEmpty()) {
      Arrays.stream(cuts.times(), cuts.stretchOf(events.first()), cuts.stretchOf(events.last()) + 1)
          .forEach(time -> line(key, "window-start", Long.toString(time)));
    }
    return key.toString();
  }

  /**
   * The runs between a part's first and last row: what they are counted under, and how they
   * calibrate.
   */
  static String ofRuns(RowSelection selection, Span rows) {
    Runs runs = selection.setup().detector().response().runs();
    if (runs == null) {
      return "";
    }
    StringBuilder key = new StringBuilder("runs\n");
    for (Run run : rows.isEmpty() ? List.<Run>of() : runs.within(rows.first(), rows.last() + 1)) {
      line(
          key,
          "run",
          Long.toString(run.start()),
          Long.toString(Math.min(run.end(), rows.last() + 1)),
          numbers(run.gain(), run.offset(), run.trigger().threshold()));
    }
    return key.toString();
  }

  /**
   * When the detector was live between a part's first and last candidate; nothing else matters to
   * it.
   */
  static String ofLiveTime(RowSelection selection, Span candidates) {
    if (candidates.isEmpty()) {
      return "";
    }
    LiveTime live = selection.setup().detector().exposure().liveTime();
    long end = candidates.last() + 1;
    List<LiveTime.Period> periods =
        live == null
            ? List.of(new LiveTime.Period(candidates.first(), end, 1))
            : live.within(candidates.first(), end).periods();
    StringBuilder key = new StringBuilder();
    for (int i = 0; i < periods.size(); i++) {
      long start = periods.get(i).start();
      while (i + 1 < periods.size() && periods.get(i + 1).start() == periods.get(i).end()) {
        i++;
      }
      line(key, "live", Long.toString(start), Long.toString(periods.get(i).end()));
    }
    return key.toString();
  }

  /**
   * The same in a few bytes and without a walk through the table; null if the periods are few. It
   * is the sum of hash(end) − hash(start) over them, in which periods that adjoin count as one.
   */
  static @Nullable String ofLongLiveTime(RowSelection selection, Span candidates) {
    LiveTime live = selection.setup().detector().exposure().liveTime();
    List<LiveTime.Period> kept =
        live == null || candidates.isEmpty()
            ? List.of()
            : live.within(candidates.first(), candidates.last() + 1).periods();
    if (live == null || kept.size() <= MANY_PERIODS) {
      return null;
    }
    long[] before = live.derive("hashes", () -> hashesBefore(live.periods()));
    int second =
        Collections.binarySearch(
            live.periods(), kept.get(1), Comparator.comparingLong(LiveTime.Period::start));
    long inner = before[second + kept.size() - 2] - before[second];
    return "live-sum "
        + Long.toHexString(hash(kept.get(0)) + inner + hash(kept.get(kept.size() - 1)))
        + "\n";
  }

  private static long[] hashesBefore(List<LiveTime.Period> periods) {
    long[] sums = new long[periods.size() + 1];
    for (int i = 0; i < periods.size(); i++) {
      sums[i + 1] = sums[i] + hash(periods.get(i));
    }
    return sums;
  }

  private static long hash(LiveTime.Period period) {
    return Fingerprint.mix(period.end()) - Fingerprint.mix(period.start());
  }

  private static void line(StringBuilder key, String... words) {
    key.append(String.join(" ", words)).append('\n');
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static String numbers(double... values) {
    return Arrays.stream(values).mapToObj(Double::toHexString).collect(Collectors.joining(","));
  }

  /** The constants' names are the study file's own words. */
  private static String word(@Nullable Enum<?> constant) {
    return constant == null ? "auto" : constant.name().toLowerCase(Locale.ROOT);
  }
}
