package org.wimpscope.jobs.study.detector;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.RunTable;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads a response whose values may come from the columns of a detector's `runs`. */
final class RunsReader {
  /** Sizes of a background that agree to this share are the same. */
  private static final double SAME = 1e-12;

  /** Beyond these factors from 1 and from the usual mass, and this share of the range's end. */
  private static final double DOUBTFUL_GAIN = 3;

  private static final double DOUBTFUL_MASS = 100;
  private static final double DOUBTFUL_OFFSET = 0.25;

  private final RunTable table;
  private final Field entry;
  private final Supplier<ResponseReader> readers;
  private final List<Placeholders.Use> uses;

  /** By run: in kg days, or in days if the runs give no masses. */
  private final double[] exposures;

  /** By the path of a background's rate or events: the text of its mean or their sum. */
  private final Map<String, String> totals = new HashMap<>();

  /** By the place of such a background among the components: each run's rate over the mean. */
  private final Map<Integer, double[]> sizes = new HashMap<>();

  /** The factors of `efficiency` that differ from run to run. */
  private final List<Field> ofTriggers = new ArrayList<>();

  /** Each reading of a response needs a reader of its own. */
  RunsReader(RunTable table, Field entry, Supplier<ResponseReader> readers) {
    this.table = table;
    this.entry = entry;
    this.readers = readers;
    uses = Placeholders.inResponse(entry);
    exposures =
        table.rows().stream()
            .mapToDouble(
                row -> row.period().liveDays() * (table.has(RunTable.MASS) ? table.massOf(row) : 1))
            .toArray();
  }

  private boolean varies(Placeholders.Use use) {
    String first = table.value(table.rows().get(0), use.column());
    return table.rows().stream().anyMatch(row -> !table.value(row, use.column()).equals(first));
  }

  /** For a range of recorded energies in keV; null for observables. */
  Response read(Selection.@Nullable Range range) {
    findSizes();
    for (Field item : entry.get("efficiency").items()) {
      boolean isCommon =
          (!item.hasKeys() || ResponseReader.isTurnOn(item))
              && !(item.isMap() && !item.get("anchors").isAbsent());
      if (isCommon && Placeholders.in(item).stream().anyMatch(this::varies)) {
        ofTriggers.add(item);
      }
    }
    Set<String> perRun =
        ofTriggers.stream().flatMap(Field::all).map(Field::path).collect(Collectors.toSet());
    Configurations configurations =
        new Configurations(
            table,
            exposures,
            uses.stream()
                .filter(
                    use ->
                        !perRun.contains(use.field().path())
                            && !totals.containsKey(use.field().path())
                            && varies(use))
                .toList(),
            entry.get("runs"));
    List<Response> responses = new ArrayList<>();
    int[] ofRun = new int[exposures.length];
    for (List<Integer> group : configurations.groups) {
      group.forEach(i -> ofRun[i] = responses.size());
      Map<String, Field> keys = new LinkedHashMap<>(entry.entries());
      for (String key : Placeholders.KEYS) {
        keys.computeIfPresent(
            key,
            (same, field) ->
                Placeholders.filled(
                    field,
                    (place, column) ->
                        totals.getOrDefault(place.path(), configurations.value(group, column))));
      }
      responses.add(
          blaming(
              table.rows().get(group.get(0)),
              () -> readers.get().read(entry.holding(keys), perRun)));
    }
    checkAlike(responses);
    Runs runs =
        new Runs(
            runs(ofRun, responses.get(0), range), table.columns(), responses, table.rejected());
    if (range == null && runs.changesResponse()) {
      throw entry
          .get("runs")
          .error(
              "of a detector with observables, they can differ only in their live times and masses;"
                  + " state each other response as a detector of its own");
    }
    if (range != null) {
      warnOfDoubts(runs.all(), range);
    }
    return runs.common(range == null ? 0 : range.low());
  }

  /** Of values that may be right, but are more often in another unit. */
  private void warnOfDoubts(List<Run> runs, Selection.Range range) {
    BiConsumer<Predicate<Run>, Function<Run, String>> warn =
        (isDoubtful, words) ->
            runs.stream()
                .filter(isDoubtful)
                .findFirst()
                .ifPresent(
                    run ->
                        entry
                            .get("runs")
                            .warn(
                                "run "
                                    + InputException.quote(run.name())
                                    + " has "
                                    + words.apply(run)));
    double usualKg =
        runs.stream()
            .mapToDouble(Run::massKg)
            .sorted()
            .skip(runs.size() / 2)
            .findFirst()
            .orElseThrow();
    warn.accept(
        run -> Math.abs(Math.log(run.gain())) > Math.log(DOUBTFUL_GAIN),
        run ->
            "a gain of "
                + Digits.of(run.gain(), 3)
                + ", by which its energies are multiplied. If that is in per cent, divide it by"
                + " 100; a conversion to keV belongs under `calibration`");
    warn.accept(
        run -> Math.abs(run.offset()) > DOUBTFUL_OFFSET * range.high(),
        run ->
            "an offset of "
                + Digits.of(run.offset(), 3)
                + " keV; if that is in eV, call the column `offset [eV]`");
    warn.accept(
        run -> Math.abs(Math.log(run.massKg() / usualKg)) > Math.log(DOUBTFUL_MASS),
        run ->
            "a mass of "
                + Digits.of(run.massKg(), 3)
                + " kg, where most have about "
                + Digits.of(usualKg, 3)
                + "; check its unit");
  }

  /** An error in a value that a run gave names that run's line too. */
  private <T> T blaming(RunTable.Row row, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (InputException e) {
      String cause = String.valueOf(e.getMessage());
      throw uses.stream().anyMatch(use -> cause.contains(use.field().path() + ":"))
          ? row.error().apply("with this run's values, " + cause)
          : e;
    }
  }

  private void findSizes() {
    List<Field> components = entry.get("background").items();
    for (int c = 0; c < components.size(); c++) {
      Field item = components.get(c);
      boolean isCount = item.hasKeys() && item.get("rate").isAbsent();
      Field size = isCount ? item.get("events") : item.hasKeys() ? item.get("rate") : item;
      for (Placeholders.Use use : Placeholders.in(size)) {
        // A bare value may also name a table.
        if (use.isWhole()
            && use.field().equals(size)
            && (item.hasKeys()
                || NumberUtils.isCreatable(table.value(table.rows().get(0), use.column())))) {
          addSizes(c, use, isCount);
        }
      }
      if (sizes.containsKey(c) && item.hasKeys()) {
        item.refuse(
            List.of("half_life_days"),
            "cannot go with a size for each run, which says how it decays");
      }
    }
  }

  private void addSizes(int component, Placeholders.Use use, boolean isCount) {
    double[] rates = new double[exposures.length];
    for (int i = 0; i < rates.length; i++) {
      boolean isLive = exposures[i] > 0;
      double value =
          table.number(
              table.rows().get(i),
              use.column(),
              0,
              each -> each == 0 || (each > 0 && (isLive || !isCount)),
              isLive || !isCount ? "a number from 0 up" : "0 in a run without live time");
      rates[i] = isCount && isLive ? value / exposures[i] : value;
    }
    if (table.openFrom() != null && (isCount || varies(use))) {
      throw use.field().error("a size for each run needs the last run to have an end");
    }
    double events = Vectors.dot(rates, exposures);
    double mean = events / Vectors.sum(exposures);
    totals.put(
        use.field().path(), Double.toString(isCount ? events : varies(use) ? mean : rates[0]));
    if (Arrays.stream(rates).anyMatch(rate -> Math.abs(rate - mean) > SAME * mean) && mean > 0) {
      sizes.put(component, Vectors.times(rates, 1 / mean));
    }
  }

  /** A component is one sample of the likelihood in all runs. */
  private void checkAlike(List<Response> responses) {
    Function<Background, List<Object>> kind =
        each ->
            List.of(
                each.name(),
                each.isFree(),
                each.isLowerBound(),
                each.isRate(),
                each.halfLife(),
                each.hasFreeHalfLife(),
                each.followsEfficiency(),
                each.normalisations(),
                Optional.ofNullable(each.errors()));
    if (responses.stream()
            .map(each -> each.backgrounds().stream().map(kind).toList())
            .distinct()
            .count()
        > 1) {
      throw entry
          .get("background")
          .error(
              "a component's name, its half-life, its statistical errors, whether it is free and"
                  + " whether it follows the efficiency must be the same in all runs");
    }
  }

  private List<Run> runs(int[] configurations, Response any, Selection.@Nullable Range range) {
    double step = any.energyStep();
    boolean keepsEnergies = range == null || step > 0 || !entry.get("histogram").isAbsent();
    String why =
        range == null ? " with observables" : step > 0 ? " with energy_step" : " with a histogram";
    List<Placeholders.Use> inTriggers =
        ofTriggers.stream().flatMap(item -> Placeholders.in(item).stream()).toList();
    Map<List<String>, Efficiency> efficiencies = new HashMap<>();
    ResponseReader reader = readers.get();
    List<Run> runs = new ArrayList<>();
    for (RunTable.Row row : table.rows()) {
      int i = runs.size();
      double threshold =
          table.number(
              row,
              RunTable.THRESHOLD,
              0,
              kev -> range == null ? kev == 0 : kev >= 0 && kev < range.high(),
              range == null ? "0" + why : "in keV, from 0 to below the end of energy_range");
      // Rounded energies are cut half a step below the first that is kept.
      double cut = step > 0 ? (Math.ceil(threshold / step - 1e-9) - 0.5) * step : threshold;
      Efficiency efficiency =
          efficiencies.computeIfAbsent(
              inTriggers.stream().map(use -> table.value(row, use.column())).toList(),
              key ->
                  blaming(
                      row,
                      () ->
                          reader.efficiency(
                              ofTriggers.stream()
                                  .map(
                                      item ->
                                          Placeholders.filled(
                                              item, (place, column) -> table.value(row, column)))
                                  .toList(),
                              CurveKind.EFFICIENCY,
                              false)));
      Map<String, Double> own = new HashMap<>();
      sizes.forEach((c, all) -> own.put(any.backgrounds().get(c).name(), all[i]));
      String name = table.has(RunTable.NAME) ? table.value(row, RunTable.NAME) : "";
      runs.add(
          new Run(
              name.isEmpty() ? Times.instant(row.period().start()).toString() : name,
              row.period().start(),
              row.period().end(),
              table.massOf(row),
              table.number(
                  row,
                  RunTable.GAIN,
                  1,
                  gain -> keepsEnergies ? gain == 1 : gain > 0,
                  keepsEnergies ? "1" + why : "a number above 0"),
              table.number(
                  row,
                  RunTable.OFFSET,
                  0,
                  kev -> !keepsEnergies || kev == 0,
                  keepsEnergies ? "0" + why : "a number of keV"),
              new Run.Trigger(efficiency, range != null && threshold > range.low() ? cut : 0),
              configurations[i],
              Map.copyOf(own),
              row.values()));
    }
    return runs;
  }
}
