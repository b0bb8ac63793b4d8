package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.Samples;
import org.wimpscope.jobs.study.yaml.Field;

/** What the backgrounds of several detectors have in common: free factors, and finite samples. */
final class SharedBackgrounds {
  private SharedBackgrounds() {}

  /** Refuses a name that is both free and constrained, and warns of what ties nothing together. */
  static void check(Field list, List<DetectorSpec> detectors) {
    Map<String, Integer> users = new HashMap<>();
    Set<String> constrained = new HashSet<>();
    for (DetectorSpec each : detectors) {
      Response response = each.stated().response();
      response.parameterNames().forEach(name -> users.merge(name, 1, Integer::sum));
      response.nuisances().map(Nuisance::name).filter(Objects::nonNull).forEach(constrained::add);
    }
    if (detectors.stream().allMatch(each -> each.stated().isControlRegion())) {
      throw list.error("all are control regions, so none could see a signal");
    }
    for (int k = 0; k < detectors.size(); k++) {
      Field field = list.items().get(k);
      Response response = detectors.get(k).stated().response();
      for (Background component : response.backgrounds()) {
        for (Nuisance free : component.normalisations()) {
          if (constrained.contains(free.name())) {
            throw field
                .get("background")
                .error(
                    InputException.quote(requireNonNull(free.name()))
                        + " is free here, and has an uncertainty elsewhere; it must be one or the"
                        + " other");
          }
        }
      }
      if (response.kind().isControlRegion()
          && response.parameterNames().stream()
              .allMatch(name -> requireNonNull(users.get(name)) < 2)) {
        throw field.error(
            "is a control region, but shares no named factor with another detector; give both"
                + " backgrounds one, as in uncertainty: {NAME: free}");
      }
    }
  }

  /**
   * The noise of one sample does not average out among the detectors that use it. Each is given its
   * share of the events, which makes the error of their sum at least right.
   */
  static void shareSamples(Field list, List<DetectorSpec> detectors, Samples samples) {
    Map<Object, Integer> users = new HashMap<>();
    List<Map<String, Object>> sources = new ArrayList<>();
    for (int k = 0; k < detectors.size(); k++) {
      sources.add(sources(list.items().get(k), detectors.get(k), samples));
      sources.get(k).values().forEach(source -> users.merge(source, 1, Integer::sum));
    }
    for (int k = 0; k < detectors.size(); k++) {
      Map<String, Object> own = sources.get(k);
      if (own.values().stream().anyMatch(source -> requireNonNull(users.get(source)) > 1)) {
        detectors.set(
            k,
            detectors
                .get(k)
                .withResponses(
                    response ->
                        response.mapBackgrounds(
                            (of, each) ->
                                own.containsKey(each.name())
                                    ? each.measured(
                                        each.shape(),
                                        requireNonNull(each.errors())
                                            .sharedBy(
                                                requireNonNull(users.get(own.get(each.name())))))
                                    : each)));
      }
    }
  }

  /**
   * By component with statistical errors: something that is equal for those from the same events.
   */
  private static Map<String, Object> sources(Field detector, DetectorSpec spec, Samples samples) {
    Map<String, Object> sources = new HashMap<>();
    List<Background> components = spec.stated().response().backgrounds();
    for (int c = 0; c < components.size(); c++) {
      if (components.get(c).errors() == null) {
        continue;
      }
      Field item = detector.get("background").items().get(c);
      Field entry =
          item.hasKeys()
              ? item.get("table")
                  .or(item.get("template").or(item.get("sample"), same -> same), same -> same)
              : item;
      if (!entry.isAbsent()) {
        Samples.Sums sums = samples.sumsOf(entry);
        Field keys = entry.isMap() ? entry : entry.holding(null);
        // Detectors that take their own rows of a file, by its detector column, have other numbers
        // of them.
        sources.put(
            components.get(c).name(),
            Arrays.asList(
                keys.get("file").or(entry, same -> same).filePath(),
                keys.get("dataset").plain(Map.of()),
                keys.get("columns").plain(Map.of()),
                keys.get("cuts").plain(Map.of()),
                sums == null ? null : sums.rows()));
      }
    }
    return sources;
  }
}
