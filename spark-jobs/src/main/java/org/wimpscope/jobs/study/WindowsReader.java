package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.wimpscope.engine.analysis.WindowPlan;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.detector.DetectorReader;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;

/** Reads `windows`. */
record WindowsReader(StudyTables tables, List<DetectorSpec> detectors) {
  private static final int MAX_RANGES = 100;
  private static final int START = 0;
  private static final int END = 1;
  private static final int NAME = 2;

  WindowPlan read(Field field) {
    field.allowing("time", "energy");
    Field time = field.get("time");
    boolean isWord =
        time.content() instanceof String text && !text.contains(".") && !text.contains("/");
    WindowPlan plan =
        new WindowPlan(
            isWord ? time.constant(WindowPlan.Calendar.class) : null,
            isWord || time.isAbsent() ? List.of() : runs(time),
            ranges(field.get("energy")));
    if (!plan.hasTimes() && plan.ranges().isEmpty()) {
      throw field.error(
          "needs time, energy or both, as in {time: month, energy: [[2, 6], [2, 20]]}");
    }
    for (DetectorSpec each : plan.hasTimes() ? detectors : List.<DetectorSpec>of()) {
      Exposure exposure = each.setup().detector().exposure();
      if (each.binned() == null && exposure.kgDays() != null && exposure.liveTime() == null) {
        throw time.error(
            "takes an unknown share of the exposure of "
                + InputException.quote(each.name())
                + "; give it live_time, or mass_kg in place of the exposure");
      }
    }
    List<LiveTime> known =
        detectors.stream()
            .filter(each -> each.openFrom() == null)
            .map(each -> each.setup().detector().exposure().liveTime())
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    return field.checked(
        () -> {
          plan.checkSize(known, detectors.size());
          return plan;
        });
  }

  private List<Interval> ranges(Field field) {
    boolean isOne =
        field.isList()
            && field.items().stream().noneMatch(Field::isList)
            && !field.items().isEmpty();
    List<Field> items = isOne ? List.of(field) : field.items();
    if (items.size() > MAX_RANGES) {
      throw field.error("more than the limit of " + MAX_RANGES + " ranges");
    }
    List<Interval> ranges = new ArrayList<>();
    for (Field item : items) {
      double low = item.pair().get(0).between(0, DetectorReader.MAX_ENERGY);
      double high = item.pair().get(1).between(0, DetectorReader.MAX_ENERGY);
      if (!(high - low > 1e-6 * high) || ranges.contains(new Interval(low, high))) {
        throw item.error("must be [low, high] in keV with low below high, and stand once");
      }
      checkWithin(item, low, high);
      ranges.add(new Interval(low, high));
    }
    return ranges;
  }

  /** Events outside every detector's range are not kept, so a window would silently lack them. */
  private void checkWithin(Field item, double low, double high) {
    List<Detector> all = detectors.stream().map(each -> each.setup().detector()).toList();
    if (all.stream().anyMatch(each -> each.gridCells() > 0)) {
      throw item.error(
          "a detector with observables has no recorded energy; choose its bins with `cuts`");
    }
    if (all.stream().noneMatch(each -> each.low() <= low)
        || all.stream().noneMatch(each -> each.high() >= high)) {
      throw item.error("reaches beyond every detector's energy_range; widen that");
    }
  }

  /** Plain numbers are times as in the first detector's live time. */
  private List<WindowPlan.Time> runs(Field field) {
    WholeTable table =
        tables.read(
            TableEntry.of(field),
            List.of(
                StudyTables.start(Column.Need.IN_ORDER),
                StudyTables.end(Column.Need.IN_ORDER),
                Column.of(
                    "name",
                    Column.Kind.LABEL,
                    Column.Need.OPTIONAL_IN_ORDER,
                    "name",
                    "run",
                    "runid",
                    "runnumber",
                    "label",
                    "window")),
            -1,
            detectors.get(0).layout().conventions().forLiveTime());
    Map<String, WindowPlan.Time> runs = new LinkedHashMap<>();
    for (WholeTable.Row row : table.goodRows()) {
      String name =
          table.present().get(NAME) ? row.labels().get(NAME) : Integer.toString(runs.size() + 1);
      if (row.times()[END] <= row.times()[START]) {
        throw table.error(row, "a run must end after it starts");
      }
      if (runs.put(name, new WindowPlan.Time(name, row.times()[START], row.times()[END])) != null) {
        throw table.error(row, InputException.quote(name) + " is the name of another run");
      }
    }
    if (runs.isEmpty()) {
      throw InputException.in(table.file().path(), "holds no run");
    }
    tables
        .loaded()
        .add(
            new StudyTables.Loaded(
                field, table.file(), table.description(), () -> csv(runs.values())));
    return List.copyOf(runs.values());
  }

  private static String csv(Collection<WindowPlan.Time> runs) {
    return runs.stream()
        .map(
            run ->
                Times.instant(run.start())
                    + ","
                    + Times.instant(run.end())
                    + ",\""
                    + run.name().replace("\"", "\"\"")
                    + "\"\n")
        .collect(Collectors.joining("", "start,end,name\n", ""));
  }
}
