package org.wimpscope.jobs.results;

import com.fasterxml.jackson.core.filter.TokenFilter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.CrossSectionKind;

/** The little of a results.json, of any release, by which runs are compared. */
public record Digest(JsonNode tree) {
  /** In a path of keys, it stands for any. */
  private static final String ANY = "*";

  private static final TokenFilter KEPT =
      Paths.of(
          "command",
          "run",
          "warnings",
          "verdict",
          "cross_section_unit",
          "limits/cross_section",
          "mass/value",
          "mass/interval_68",
          "modulation/state",
          "modulation/p_value",
          "modulation/fraction",
          "stability/p_value",
          "detectors/*/events",
          "detectors/*/exposure_kg_days",
          "detectors/*/runs");

  /** Lets through what lies below any of some paths of keys. */
  private static final class Paths extends TokenFilter {
    private final List<List<String>> paths;

    Paths(List<List<String>> paths) {
      this.paths = paths;
    }

    static Paths of(String... paths) {
      return new Paths(Stream.of(paths).map(path -> List.of(path.split("/", -1))).toList());
    }

    @Override
    public @Nullable TokenFilter includeProperty(String name) {
      List<List<String>> below =
          paths.stream()
              .filter(path -> path.get(0).equals(name) || path.get(0).equals(ANY))
              .map(path -> path.subList(1, path.size()))
              .toList();
      return below.isEmpty()
          ? null
          : below.contains(List.<String>of()) ? INCLUDE_ALL : new Paths(below);
    }

    @Override
    protected boolean _includeScalar() {
      return false;
    }
  }

  public static Digest of(Document<?> document) {
    // Through text, so that a number has the type that it has in a file.
    return new Digest(Json.parse(Json.tree(document, KEPT).toString()));
  }

  /** From an output folder, or its results.json. */
  public static Digest read(Storage storage, String path) {
    return new Digest(read(storage, path, KEPT));
  }

  /** Other parts of such results, by paths of keys such as run/version. */
  public static JsonNode parts(Storage storage, String path, String... keys) {
    return read(storage, path, Paths.of(ArrayUtils.addAll(keys, "command", "run/started")));
  }

  private static JsonNode read(Storage storage, String path, TokenFilter kept) {
    String file = path.endsWith(".json") ? path : Storage.resolve(path, "results.json");
    try (InputStream in = storage.open(file)) {
      JsonNode tree = Json.parse(in, kept);
      if (tree == null
          || !tree.path("command").isTextual()
          || !tree.at("/run/started").isTextual()) {
        throw InputException.in(file, "holds no results of Wimpscope");
      }
      return tree;
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
  }

  public String command() {
    return tree.path("command").asText();
  }

  public String started() {
    return tree.at("/run/started").asText();
  }

  /** Each input's size and time of change, by its path. */
  Map<String, String> files() {
    Map<String, String> files = new TreeMap<>();
    tree.at("/run/inputs")
        .forEach(
            each ->
                files.put(
                    each.path("path").asText(), each.path("bytes") + " " + each.path("modified")));
    return files;
  }

  /** What each run states, by its detector and its name. */
  Map<String, String> runs() {
    Map<String, String> runs = new LinkedHashMap<>();
    tree.path("detectors")
        .properties()
        .forEach(
            detector ->
                detector
                    .getValue()
                    .at("/runs/each")
                    .forEach(
                        run ->
                            runs.merge(
                                detector.getKey() + ": " + run.path("run").asText(),
                                Stream.of("start", "end", "live_days", "values")
                                    .map(key -> run.path(key).toString())
                                    .collect(Collectors.joining(" ")),
                                String::concat)));
    return runs;
  }

  /** By the keys that --set takes. */
  Map<String, JsonNode> settings() {
    Map<String, JsonNode> settings = new LinkedHashMap<>();
    flatten("", tree.at("/run/settings"), settings);
    return settings;
  }

  private static void flatten(String path, JsonNode value, Map<String, JsonNode> into) {
    String start = path.isEmpty() ? "" : path + ".";
    if (value.isObject()) {
      value.properties().forEach(each -> flatten(start + each.getKey(), each.getValue(), into));
    } else if (value.path(0).isObject()) {
      for (int i = 0; i < value.size(); i++) {
        flatten(
            start + value.get(i).path("name").asText(Integer.toString(i + 1)), value.get(i), into);
      }
    } else if (!value.isNull() && !value.isMissingNode()) {
      into.put(path, value);
    }
  }

  /** The limits in cm² by the mass in GeV. */
  Map<Double, Double> limits() {
    Map<Double, Double> limits = new TreeMap<>();
    for (JsonNode each : tree.at("/limits/cross_section")) {
      if (each.path("value").isNumber()) {
        limits.put(each.path("mass").asDouble(), each.path("value").asDouble());
      }
    }
    return limits;
  }

  /** The mass in GeV of the lowest limit; null without one. */
  @Nullable Double bestMass() {
    return limits().entrySet().stream()
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(null);
  }

  /** The numbers that are followed from run to run, with the limit at a mass in GeV. */
  ObjectNode headline(@Nullable Double limitMass) {
    ObjectNode row = JsonNodeFactory.instance.objectNode();
    BiConsumer<String, String> copy =
        (name, pointer) ->
            Optional.of(tree.at(pointer))
                .filter(each -> each.isNumber() || each.isTextual())
                .ifPresent(each -> row.set(name, each));
    row.put("version", tree.at("/run/version").asText());
    if (!tree.path("detectors").isEmpty()) {
      row.put("events", total("events").longValue());
      if (total("exposure_kg_days") > 0) {
        row.put("exposure_kg_days", total("exposure_kg_days"));
      }
    }
    copy.accept("verdict", "/verdict/state");
    copy.accept("significance", "/verdict/significance");
    if (limitMass != null && limits().containsKey(limitMass)) {
      row.put("limit", limits().get(limitMass)).put("limit_mass", limitMass);
    }
    // A mass that was fitted to background alone is noise.
    if (!row.path("verdict").asText().equals(Verdict.State.NO_EXCESS.word())) {
      copy.accept("mass", "/mass/value");
    }
    copy.accept("modulation", "/modulation/state");
    copy.accept("modulation_p_value", "/modulation/p_value");
    copy.accept("stability_p_value", "/stability/p_value");
    return row.put("warnings", tree.path("warnings").size());
  }

  private Double total(String key) {
    double sum = 0;
    for (JsonNode detector : tree.path("detectors")) {
      sum += detector.path(key).asDouble();
    }
    return sum;
  }

  /** Its row of the history. */
  public ObjectNode row() {
    ObjectNode row = JsonNodeFactory.instance.objectNode().put("started", started());
    row.setAll(headline(bestMass()));
    return row;
  }

  String limitUnit() {
    return tree.path("cross_section_unit").asText(CrossSectionKind.ON_NUCLEON.unit());
  }
}
