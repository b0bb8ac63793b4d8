package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;

/** A command's main results in plain words: for the terminal, and the top of the report. */
public final class Answers {
  /** Beyond this many detectors or grid points, the rest stand in the tables only. */
  private static final int MAX_LINES = 8;

  /** A topic and what was found about it. */
  public record Answer(String topic, String text) {}

  private final JsonNode results;
  private final List<Answer> answers = new ArrayList<>();

  private Answers(JsonNode results) {
    this.results = results;
  }

  public static List<Answer> of(JsonNode results) {
    Answers each = new Answers(results);
    switch (results.path("command").asText()) {
      case "analyze" -> each.analysis();
      case "simulate" -> each.simulation();
      case "ensemble" -> each.ensemble();
      case "predict" -> each.prediction();
      default -> each.inversion();
    }
    return each.answers;
  }

  private void add(String topic, String text) {
    answers.add(new Answer(topic, text));
  }

  private void forEach(String key, BiConsumer<String, JsonNode> action) {
    results.path(key).properties().stream()
        .limit(MAX_LINES)
        .forEach(entry -> action.accept(entry.getKey(), entry.getValue()));
    if (results.path(key).size() > MAX_LINES) {
      add(
          "More",
          (results.path(key).size() - MAX_LINES) + " more " + key + " stand in the tables.");
    }
  }

  private static String none(JsonNode node) {
    return "none: " + node.path("unavailable").asText() + ".";
  }

  private static String short3(JsonNode number) {
    return Digits.of(number.asDouble(), 3);
  }

  private void analysis() {
    long events = 0;
    long excluded =
        results.at("/archive/unlisted_rows").asLong()
            + results.at("/archive/unassigned_bad_rows").asLong();
    for (JsonNode detector : results.path("detectors")) {
      events += detector.path("events").asLong();
      for (JsonNode rows : detector.path("excluded")) {
        excluded += rows.asLong();
      }
    }
    int detectors = results.path("detectors").size();
    add(
        "Data",
        Rounding.count(events)
            + " events in "
            + detectors
            + (detectors == 1 ? " detector; " : " detectors; ")
            + Rounding.count(excluded)
            + " rows excluded.");
    mass(results.path("mass"));
    forEach("targets", this::speeds);
    JsonNode modulation = results.path("modulation");
    if (modulation.has("unavailable")) {
      add("Modulation", none(modulation));
      return;
    }
    double p = modulation.path("p_value").asDouble();
    String verdict =
        p < Tails.twoSided(5)
            ? "clearly seen"
            : p < Tails.twoSided(3) ? "evidence" : "not significant";
    add(
        "Modulation",
        verdict
            + ", "
            + Rounding.pValue(p)
            + " for any phase."
            + (modulation.path("fraction").has("value")
                ? " At the expected phase it is "
                    + Rounding.withError(modulation.path("fraction"))
                    + " of the rate"
                : "")
            + (modulation.path("amplitude").has("value")
                ? ", or " + Rounding.withError(modulation.path("amplitude")) + " counts/day/kg/keV."
                : ".")
            + (p < Tails.twoSided(3) && modulation.path("peak_day").has("value")
                ? " It peaks on day " + Rounding.withError(modulation.path("peak_day")) + "."
                : ""));
  }

  private void mass(JsonNode mass) {
    JsonNode inner = mass.path("interval_68");
    double value = mass.path("value").asDouble();
    double error =
        inner.path(0).isNumber() && mass.has("value")
            ? value - inner.get(0).asDouble()
            : Double.NaN;
    String intervals =
        " 68%: "
            + Rounding.interval(inner, error, " GeV")
            + "; 95%: "
            + Rounding.interval(mass.path("interval_95"), error, " GeV")
            + ".";
    add(
        "WIMP mass",
        mass.has("value")
            ? Rounding.to(value, error) + " GeV." + intervals
            : none(mass) + (mass.has("interval_95") ? intervals : ""));
    for (JsonNode published : results.at("/published/mass")) {
      if (published.path("order").asInt() == 1
          && published.path("threshold_terms").asBoolean()
          && published.has("value")) {
        add(
            "Published mass",
            Rounding.withError(published)
                + " GeV by the thesis's formula (order 1, threshold terms), for comparison.");
        break;
      }
    }
  }

  private void speeds(String target, JsonNode node) {
    if (node.path("moments").has("unavailable")) {
      add("Speeds, " + target, none(node.path("moments")));
    } else {
      add(
          "Speeds, " + target,
          "mean "
              + Rounding.withError(node.at("/moments/1"))
              + " km/s among WIMPs of "
              + Rounding.interval(node.path("speed_range"), 10, " km/s")
              + ".");
    }
    if (node.path("density_cross_section").has("value")) {
      add(
          "Density × σ, " + target,
          "at least "
              + Rounding.withError(node.path("density_cross_section"))
              + " GeV/cm³ × cm², if all the signal is WIMPs.");
    }
  }

  private void simulation() {
    add(
        "Simulated",
        "a WIMP of "
            + Digits.of(results.path("wimp_mass").asDouble())
            + " GeV. Analyse the events with study.yaml in the output folder.");
    forEach(
        "detectors",
        (name, node) ->
            add(
                name,
                Rounding.count(node.path("events").asLong())
                    + " events, where "
                    + Digits.of(node.path("expected_events").asDouble())
                    + " were expected."));
  }

  private void ensemble() {
    JsonNode grid = results.path("grid");
    add(
        "Ensemble",
        Rounding.count(results.path("experiments").asLong())
            + " experiments at each of "
            + grid.size()
            + " point(s). A 68% interval should cover 68%, a 95% one 95%.");
    for (int i = 0; i < Math.min(grid.size(), 2 * MAX_LINES); i++) {
      JsonNode point = grid.get(i);
      List<String> parts = new ArrayList<>();
      JsonNode estimators = point.path("estimators");
      List<String> ids = Stream.of("mass", "published.mass").filter(estimators::has).toList();
      for (String id :
          ids.isEmpty()
              ? estimators.properties().stream().map(Map.Entry::getKey).limit(1).toList()
              : ids) {
        JsonNode each = estimators.get(id);
        parts.add(
            id
                + " covers "
                + percent(each.path("coverage_68"))
                + " and "
                + percent(each.path("coverage_95"))
                + (each.has("median")
                    ? ", median "
                        + Rounding.to(
                            each.path("median").asDouble(), each.path("typical_error").asDouble())
                    : ""));
      }
      JsonNode test = point.at("/tests/modulation");
      if (!test.isMissingNode()) {
        parts.add(
            "modulation at 3σ in "
                + percent(test.at("/three_sigma/value"))
                + ", at 5σ in "
                + percent(test.at("/five_sigma/value")));
      }
      add(
          Digits.of(point.path("wimp_mass").asDouble())
              + " GeV, "
              + short3(point.path("events"))
              + " events",
          String.join("; ", parts) + ".");
    }
  }

  private static String percent(JsonNode share) {
    return Rounding.to(100 * share.asDouble(), 1) + "%";
  }

  private void prediction() {
    add(
        "WIMP",
        Digits.of(results.path("wimp_mass").asDouble())
            + " GeV, "
            + short3(results.path("cross_section"))
            + " cm² on a nucleon, "
            + short3(results.path("density"))
            + " GeV/cm³.");
    forEach(
        "detectors",
        (name, node) ->
            add(
                name,
                short3(node.path("total_rate"))
                    + " counts/day/kg in its range"
                    + (node.path("modulation_fraction").isNumber()
                        ? ", modulated by "
                            + Digits.of(100 * node.path("modulation_fraction").asDouble(), 2)
                            + "%"
                        : "")
                    + (node.path("expected_events").isNumber()
                        ? "; " + short3(node.path("expected_events")) + " events expected."
                        : ".")));
    for (JsonNode forecast : results.path("forecast")) {
      if (forecast.path("wimp_mass").equals(results.path("wimp_mass"))
          && !forecast.has("upper_energy")) {
        JsonNode mass = forecast.path("mass");
        add(
            "Mass to expect",
            mass.has("value")
                ? "68%: "
                    + Rounding.interval(
                        mass.path("interval_68"), mass.path("error").asDouble(), " GeV")
                    + "."
                : none(mass));
      }
    }
    if (results.has("profile")) {
      add(
          "Profile",
          "core or scale radius "
              + Digits.of(results.at("/profile/scale_radius").asDouble(), 4)
              + " kpc.");
    }
  }

  private void inversion() {
    forEach(
        "detectors",
        (name, node) ->
            add(
                name,
                node.has("unavailable")
                    ? none(node)
                    : "mean speed "
                        + Digits.of(node.at("/moments/1").asDouble(), 5)
                        + " km/s, rms "
                        + Digits.of(Math.sqrt(node.at("/moments/2").asDouble()), 5)
                        + " km/s, among WIMPs faster than "
                        + short3(node.at("/speed_range/0"))
                        + " km/s."));
  }
}
