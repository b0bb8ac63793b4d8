package org.wimpscope.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one run differs from an earlier one.
 *
 * @param since when that started
 * @param runs of the detectors, each as its detector and its name; null if there are none
 * @param limitMass in GeV, at which both limits are compared; null if they share no mass
 * @param limitUnit null if the runs have different ones
 */
public record Changes(
    String since,
    Files files,
    @Nullable Files runs,
    List<Change> settings,
    List<Change> numbers,
    @Nullable Double limitMass,
    @Nullable String limitUnit) {
  /** Numbers that agree to this share are the same but for rounding. */
  private static final double SAME = 1e-6;

  /** A file has changed if its size or its time has. */
  public record Files(List<String> added, List<String> changed, List<String> removed) {
    /** From what describes each, by its name. */
    static Files between(Map<String, String> before, Map<String, String> after) {
      return new Files(
          after.keySet().stream().filter(name -> !before.containsKey(name)).toList(),
          after.keySet().stream()
              .filter(name -> before.containsKey(name) && !before.get(name).equals(after.get(name)))
              .toList(),
          before.keySet().stream().filter(name -> !after.containsKey(name)).toList());
    }
  }

  /** Either side is null where the key is absent. */
  public record Change(String key, @Nullable JsonNode before, @Nullable JsonNode after) {}

  public static Changes between(Digest old, Digest now) {

    Map<Double, Double> shared = now.limits();
    shared.keySet().retainAll(old.limits().keySet());
    Double mass =
        shared.entrySet().stream()
            .min(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(null);
    return new Changes(
        old.started(),
        Files.between(old.files(), now.files()),
        old.runs().isEmpty() && now.runs().isEmpty() ? null : Files.between(old.runs(), now.runs()),
        differing(old.settings(), now.settings(), 0),
        differing(headline(old, mass), headline(now, mass), SAME),
        mass,
        old.limitUnit().equals(now.limitUnit()) ? now.limitUnit() : null);
  }

  private static Map<String, JsonNode> headline(Digest digest, @Nullable Double mass) {
    Map<String, JsonNode> values = new LinkedHashMap<>();
    digest
        .headline(mass != null ? mass : digest.bestMass())
        .properties()
        .forEach(each -> values.put(each.getKey(), each.getValue()));
    return values;
  }

  private static List<Change> differing(
      Map<String, JsonNode> before, Map<String, JsonNode> after, double share) {
    return Stream.concat(after.keySet().stream(), before.keySet().stream())
        .distinct()
        .map(key -> new Change(key, before.get(key), after.get(key)))
        .filter(
            each ->
                each.before == null
                    || each.after == null
                    || !each.before.equals((a, b) -> agree(a, b, share) ? 0 : 1, each.after))
        .toList();
  }

  private static boolean agree(JsonNode a, JsonNode b, double share) {
    boolean areCounts = a.isIntegralNumber() && b.isIntegralNumber();
    return (a.isNumber() && b.isNumber() && !areCounts)
        ? Math.abs(a.asDouble() - b.asDouble()) <= share * Math.abs(a.asDouble())
        : a.asText().equals(b.asText());
  }
}
