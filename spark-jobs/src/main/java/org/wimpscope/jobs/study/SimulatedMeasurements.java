package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.detector.AuxiliarySamples;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.DataKind;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.detector.TableBins;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.Grid;
import org.wimpscope.jobs.study.detector.DetectorReader;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * What a simulated experiment measures beside its events, as entries of its study file: the finite
 * samples of its backgrounds, and the count or the net rates that take the place of events.
 *
 * @param file writes a table, and gives its name
 */
record SimulatedMeasurements(Study study, Function<String, String> file) {
  private static final List<String> OF_SHAPE =
      List.of("table", "template", "sample", "simulated_events", "events");

  /**
   * By the path of its field: each background with statistical errors, measured anew. One with
   * anchors stays as it is.
   */
  Map<String, Object> backgrounds(DetectorSpec spec, UniformRandomProvider random) {
    Field detector = study.field(spec);
    List<Background> drawn = AuxiliarySamples.drawn(spec.stated(), random).response().backgrounds();
    Map<String, Object> entries = new HashMap<>();
    for (int c = 0; c < drawn.size(); c++) {
      Background component = drawn.get(c);
      Field item =
          component.errors() == null ? detector : detector.get("background").items().get(c);
      if (component.errors() == null
          || item.all().anyMatch(each -> each.path().endsWith(".anchors"))) {
        continue;
      }
      Map<String, Object> entry = new LinkedHashMap<>(Map.of("name", component.name()));
      if (item.hasKeys()) {
        item.entries()
            .forEach(
                (key, value) ->
                    Optional.ofNullable(value.plain(Map.of()))
                        .filter(any -> !OF_SHAPE.contains(key))
                        .ifPresent(plain -> entry.put(key, plain)));
      }
      entry.putAll(shape(component, component.errors(), spec, detector));
      entries.put(item.path(), item.hasKeys() ? entry : requireNonNull(entry.get("table")));
    }
    return entries;
  }

  private Map<String, Object> shape(
      Background component, StatisticalErrors errors, DetectorSpec spec, Field detector) {
    if (component.shape() instanceof Background.Exponential count) {
      return new TreeMap<>(
          Map.of("events", count.events(), "simulated_events", errors.events()[0]));
    }
    TableBins bins = requireNonNull(TableBins.of(component.shape(), spec.stated()));
    if (component.shape() instanceof Background.Template template) {
      return Map.of(
          "template",
          file.apply(
              template(
                  template.isRate(),
                  bins,
                  errors,
                  requireNonNull(DetectorReader.grid(study.root, study.tables, detector)))));
    }
    String table =
        IntStream.range(0, errors.events().length)
            .mapToObj(
                i ->
                    bins.edges()[i]
                        + ","
                        + bins.edges()[i + 1]
                        + ","
                        + withError(bins.values()[i] / bins.width(i), errors.events()[i]))
            .collect(Collectors.joining("", "low,high,rate,error\n", ""));
    return Map.of("table", file.apply(table));
  }

  /** With a row for every bin, also for those that the cuts remove. */
  private static String template(
      boolean isRate, TableBins bins, StatisticalErrors errors, Grid grid) {
    String[] rows = new String[grid.whole().cells()];
    Arrays.fill(rows, "0,0\n");
    for (int i = 0; i < grid.cells().length; i++) {
      rows[grid.cells()[i]] = withError(bins.values()[i], errors.events()[i]);
    }
    return (isRate ? "value [events/(kg day)],error\n" : "value,error\n") + String.join("", rows);
  }

  /** An empty bin's error is the weight of one event. */
  private static String withError(double value, double events) {
    return (events <= StatisticalErrors.EMPTY
            ? "0," + value / events
            : value + "," + (events < StatisticalErrors.EXACT ? value / Math.sqrt(events) : 0))
        + "\n";
  }

  /** The key that gives a detector's count or net rates. */
  Map<String, Object> data(DataKind kind, double[] events) {
    return kind.isCount()
        ? Map.of("counted", (long) events[0])
        : Map.of(
            "net_rates",
            file.apply(
                IntStream.range(0, events.length)
                    .mapToObj(
                        i ->
                            kind.edges().get(i)
                                + ","
                                + kind.edges().get(i + 1)
                                + ","
                                + events[i]
                                + ","
                                + kind.netErrors().get(i)
                                + "\n")
                    .collect(Collectors.joining("", "low,high,events,error\n", ""))));
  }
}
