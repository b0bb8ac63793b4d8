package org.wimpscope.jobs.command;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Digits;

/** Chooses the tables of a submission to HEPData. What rests on a signal needs an excess. */
final class HepDataTables {
  private static final String MASS = "WIMP mass";
  private static final String ENERGY = "recorded energy";

  /** The results of many detectors are too large to hold whole. */
  static final String[] READ = {
    "run/version",
    "warnings",
    "verdict",
    "interaction",
    "cross_section_unit",
    "assumptions/halo",
    "assumptions/density",
    "limits",
    "regions",
    "mass",
    "modulation/state",
    "modulation/limits",
    "modulation/amplitudes",
    "targets/*/velocity/points",
    "detectors/*/target",
    "detectors/*/exposure_kg_days",
    "detectors/*/spectrum",
    "detectors/*/fit/bins",
    "detectors/*/observables"
  };

  private final JsonNode results;
  private final String unit;
  private final List<HepDataTable> tables = new ArrayList<>();

  private HepDataTables(JsonNode results) {
    this.results = results;
    unit =
        results.path("cross_section_unit").asText("cm²").replace("²", "$^2$").replace("⁴", "$^4$");
    boolean isExcess = results.at("/verdict/state").asText().equals("excess");
    addLimit("Upper limit", "the spectra", results.path("limits"));
    addLimit(
        "Upper limit from the modulation",
        "the amplitudes of the modulation",
        results.at("/modulation/limits"));
    results.at("/limits/eta").forEach(this::addBound);
    if (isExcess) {
      addRegion(68);
      addRegion(95);
      addMass();
      results
          .path("targets")
          .properties()
          .forEach(each -> addSpeeds(each.getKey(), each.getValue()));
    }
    results
        .path("detectors")
        .properties()
        .forEach(each -> addSpectra(each.getKey(), each.getValue()));
    results
        .at("/modulation/amplitudes")
        .properties()
        .forEach(each -> addAmplitudes(each.getKey(), each.getValue()));
    tables.removeIf(HepDataTable::isEmpty);
  }

  static List<HepDataTable> of(JsonNode results) {
    return new HepDataTables(results).tables;
  }

  private HepDataTable add(String name, String description, String observable, JsonNode rows) {
    HepDataTable table = new HepDataTable(name, description, observable, rows);
    tables.add(table);
    return table;
  }

  private HepDataTable ofWimps(HepDataTable table) {
    return table.qualifier(
        "interaction", results.path("interaction").asText("spin-independent"), "");
  }

  /** Results that were written without their assumptions name no halo. */
  private HepDataTable inHalo(HepDataTable table) {
    JsonNode assumed = results.path("assumptions");
    if (assumed.has("halo")
        && !results.path("interaction").asText().equals("that of the given signal")) {
      table.qualifier(
          "halo",
          assumed.at("/halo/model").asText()
              + (assumed.get("halo").has("streams") ? ", with streams" : ""),
          "");
      for (String speed :
          List.of("v0", "escape_speed", "earth_speed", "mean_earth_speed", "cutoff")) {
        if (assumed.get("halo").path(speed).isNumber()) {
          table.qualifier(
              speed.replace('_', ' '), assumed.get("halo").get(speed).doubleValue(), "km/s");
        }
      }
      table.qualifier("local density", assumed.path("density").doubleValue(), "GeV/cm$^3$");
    }
    return ofWimps(table);
  }

  private static String level(JsonNode limits) {
    return Digits.of(100 * limits.path("confidence").doubleValue()) + "%";
  }

  private void addLimit(String name, String source, JsonNode limits) {
    inHalo(
            add(
                name,
                "Upper limit at "
                    + level(limits)
                    + " confidence on the cross section, from "
                    + source
                    + ". An expected limit is the median of background alone, with the bands that"
                    + " hold 68% and 95%.",
                "SIG",
                limits.path("cross_section")))
        .qualifier("confidence level", level(limits), "")
        .against(MASS, "GeV", "mass")
        .column("observed limit", unit, "/value")
        .column(
            "expected limit",
            unit,
            "/expected/median",
            row -> bands(row.path("expected"), "median", "band_"));
  }

  /**
   * Nested intervals, as HEPData's records of limits have them. One with an open end or no width is
   * left out.
   */
  private static List<Map<String, Object>> bands(JsonNode result, String value, String prefix) {
    List<Map<String, Object>> errors = new ArrayList<>();
    double centre = result.path(value).doubleValue();
    for (int level : new int[] {68, 95}) {
      JsonNode ends = result.path(prefix + level);
      if (ends.path(0).isNumber() && ends.path(1).doubleValue() > ends.get(0).doubleValue()) {
        Map<String, Double> sides =
            new TreeMap<>(
                Map.of(
                    "minus",
                    ends.get(0).doubleValue() - centre,
                    "plus",
                    ends.get(1).doubleValue() - centre));
        errors.add(new TreeMap<>(Map.of("asymerror", sides, "label", level + "% interval")));
      }
    }
    return errors;
  }

  private static List<Map<String, Object>> error(JsonNode row) {
    double size = row.path("error").doubleValue();
    return size > 0
        ? List.of(new TreeMap<>(Map.of("symerror", size, "label", "standard error")))
        : List.of();
  }

  private void addBound(JsonNode bound) {
    double mass = bound.path("mass").doubleValue();
    ofWimps(
            add(
                "Bound for every halo at " + Digits.of(mass, 3) + " GeV",
                "Upper bound on the halo integral $\\tilde\\eta = c^2 \\r"
                    + "ho \\sigma \\eta(v) / m$, which holds for every halo.",
                "SIG",
                bound.path("points")))
        .qualifier(MASS, mass, "GeV")
        .qualifier("confidence level", level(results.path("limits")), "")
        .against("least speed", "km/s", "speed")
        .column("upper bound", "1/day", "/value");
  }

  private void addRegion(int level) {
    inHalo(
            add(
                "Region of " + level + "% confidence",
                "The cross sections that fit the excess, at each mass.",
                "SIG",
                results.at("/regions/region_" + level)))
        .qualifier("confidence level", level + "%", "")
        .against(MASS, "GeV", "mass")
        .column("lowest cross section", unit, "/low")
        .column("highest cross section", unit, "/high");
  }

  private void addMass() {
    ObjectNode mass = results.path("mass").deepCopy();
    // Calibrated intervals take the place of the usual ones.
    Stream.of("interval_68", "interval_95")
        .filter(mass.path("calibrated")::has)
        .forEach(key -> mass.set(key, mass.get("calibrated").get(key)));
    ofWimps(
            add(
                MASS,
                "The mass from the shapes of the spectra, with no halo model assumed. The ends of"
                    + " its intervals are listed too; a missing end is open.",
                "M",
                mass.arrayNode().add(mass)))
        .column(MASS, "GeV", "/value", row -> bands(row, "value", "interval_"))
        .column("68% interval, from", "GeV", "/interval_68/0")
        .column("68% interval, to", "GeV", "/interval_68/1")
        .column("95% interval, from", "GeV", "/interval_95/0")
        .column("95% interval, to", "GeV", "/interval_95/1");
  }

  private void addSpeeds(String target, JsonNode own) {
    ofWimps(
            add(
                "Speed distribution from " + target,
                "The distribution of speeds in the laboratory, with unit area over the speeds that"
                    + " were seen. Each point is a smooth average over its range. The points are"
                    + " correlated.",
                "DN/DV",
                own.at("/velocity/points")))
        .againstBins("speed", "km/s", "speed")
        .column("$f_1(v)$", "s/km", "/value", HepDataTables::error);
  }

  private HepDataTable ofDetector(String detector, HepDataTable table) {
    JsonNode own = results.path("detectors").path(detector);
    table.qualifier("target", own.path("target").asText(), "");
    return own.has("exposure_kg_days")
        ? table.qualifier("exposure", own.get("exposure_kg_days").doubleValue(), "kg day")
        : table;
  }

  private void addSpectra(String detector, JsonNode own) {
    if (own.has("observables")) {
      own.get("observables")
          .properties()
          .forEach(each -> addSpectrum(detector, each.getKey(), "", each.getValue()));
    } else {
      addSpectrum(
          detector,
          ENERGY,
          "keV",
          own.at("/fit/bins").isEmpty() ? own.path("spectrum") : own.at("/fit/bins"));
    }
  }

  private void addSpectrum(String detector, String axis, String axisUnit, JsonNode bins) {
    ofDetector(
            detector,
            add(
                "Events of " + detector + (axis.equals(ENERGY) ? "" : " in " + axis),
                "The events in each bin. The background is the fitted one if there is a fit, and"
                    + " else the stated one.",
                "N",
                bins))
        .againstBins(axis, axisUnit, "")
        .column(
            "events",
            "",
            "/events",
            row ->
                row.has("events_error")
                    ? List.of(Map.of("symerror", row.get("events_error").doubleValue()))
                    : List.of())
        .column("best fit", "", "/fit")
        .column("background", "", "/background");
  }

  private void addAmplitudes(String detector, JsonNode bins) {
    Iterator<String> observables =
        results.path("detectors").path(detector).path("observables").fieldNames();
    boolean isOfEnergy = !observables.hasNext();
    ofDetector(
            detector,
            add(
                "Modulation of " + detector,
                "The amplitude of the modulation, at its expected phase. The modulation is "
                    + results.at("/modulation/state").asText().replace('-', ' ')
                    + ".",
                "AMP",
                bins))
        .againstBins(isOfEnergy ? ENERGY : observables.next(), isOfEnergy ? "keV" : "", "")
        .column(
            "amplitude",
            isOfEnergy ? "counts/day/kg/keV" : "counts/day/kg",
            "/amplitude",
            HepDataTables::error);
  }
}
