package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.wimpscope.engine.analysis.EnergyRounding;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** How many events there are, and where every other row went. */
final class DataTopic implements Topic<AnalyzeResults> {
  @Override
  public List<Answer> answers(AnalyzeResults results) {
    Collection<Results.DetectorResult> detectors = results.analysis().detectors().values();
    AnalyzeResults.Archive archive = results.archive();
    long excluded =
        (archive == null ? 0 : archive.unlistedRows() + archive.unassignedBadRows())
            + detectors.stream()
                .flatMap(each -> each.excluded().values().stream())
                .mapToLong(Long::longValue)
                .sum();
    long events = detectors.stream().mapToLong(Results.DetectorResult::events).sum();
    long rates =
        detectors.stream()
            .filter(each -> each.events() == 0)
            .mapToLong(each -> requireNonNullElse(each.timeBins(), 0))
            .sum();
    long amplitudes = archive == null ? 0 : bins(results, archive.ofAmplitudes());
    long net = archive == null ? 0 : bins(results, archive.ofNetRates());
    return List.of(
        new Answer(
            "Data",
            Rounding.count(events, "event")
                + (rates == 0 ? "" : " and " + Rounding.count(rates, "rate"))
                + (amplitudes == 0 ? "" : " and " + Rounding.count(amplitudes, "amplitude"))
                + (net == 0 ? "" : " and " + Rounding.count(net, "net rate"))
                + " in "
                + Rounding.count(detectors.size(), "detector")
                + "; "
                + Rounding.count(excluded, "row")
                + " excluded"
                + reasons(results)
                + "."
                + rounding(detectors)));
  }

  private static long bins(AnalyzeResults results, Set<String> detectors) {
    return detectors.stream()
        .mapToLong(
            name ->
                requireNonNullElse(
                    requireNonNull(results.analysis().detectors().get(name)).energyBins(), 0))
        .sum();
  }

  private static String reasons(AnalyzeResults results) {
    Map<String, Long> rows = new LinkedHashMap<>();
    for (Results.DetectorResult each : results.analysis().detectors().values()) {
      each.excluded()
          .forEach(
              (reason, count) ->
                  rows.merge(
                      reason == Exclusion.ENERGY_RANGE && each.grid() != null
                          ? "outside the bins of the observables"
                          : words(reason),
                      count,
                      Long::sum));
    }
    AnalyzeResults.Archive archive = results.archive();
    if (archive != null) {
      rows.merge(words(Exclusion.BAD_ROWS), archive.unassignedBadRows(), Long::sum);
      rows.put("of other detectors", archive.unlistedRows());
    }
    rows.values().removeIf(count -> count == 0);
    return rows.isEmpty()
        ? ""
        : rows.entrySet().stream()
            .map(each -> String.format(Locale.ROOT, "%,d %s", each.getValue(), each.getKey()))
            .collect(Collectors.joining(", ", ": ", ""));
  }

  private static String words(Exclusion reason) {
    return switch (reason) {
      case BAD_ROWS -> "bad";
      case TIME_RANGE -> "outside the time range";
      case ENERGY_RANGE -> "outside the energy range";
      case CUTS -> "by cuts";
      case DEAD_TIME -> "in dead time";
    };
  }

  private static String rounding(Collection<Results.DetectorResult> detectors) {
    List<EnergyRounding> all =
        detectors.stream().map(Results.DetectorResult::rounding).filter(Objects::nonNull).toList();
    long atEnds = all.stream().mapToLong(EnergyRounding::eventsAtEnds).sum();
    return all.isEmpty()
        ? ""
        : all.stream()
                .map(each -> Digits.of(each.energyStep()))
                .distinct()
                .limit(3)
                .collect(Collectors.joining(", ", " Energies are rounded to ", " keV"))
            + (atEnds == 0
                ? "."
                : "; the spectra's fits leave out "
                    + Rounding.count(atEnds, "event")
                    + " at the ends of the range.");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        Detectors.table(
            "rows",
            (each, rows) ->
                rows.with("target", each.target())
                    .with("rows_read", each.rowsRead())
                    .with("events", each.events())
                    .with("time_bins", each.timeBins())
                    .with("energy_bins", each.energyBins())
                    .with("excluded", each.excluded())
                    .with("live_days", each.liveDays())
                    .with("exposure_kg_days", each.exposureKgDays())
                    .with("mean_energy", each.meanEnergy())
                    .with("rounding", each.rounding())
                    .add()));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    Listing<Map.Entry<String, Results.DetectorResult>> rows =
        new Listing<>("Every row, counted once", "rows", results.analysis().detectors().entrySet())
            .column("detector", Map.Entry::getKey)
            .column("target", row -> row.getValue().target())
            .column("rows", row -> row.getValue().rowsRead())
            .column("events", row -> row.getValue().events())
            .column("time bins", row -> row.getValue().timeBins())
            .column("energy bins", row -> row.getValue().energyBins());
    for (Exclusion reason : Exclusion.values()) {
      rows.column(
          reason.name().toLowerCase(Locale.ROOT).replace('_', ' '),
          row -> row.getValue().excluded().get(reason));
    }
    return List.of(
        Section.of(
            "Data",
            "",
            rows.column("live days", row -> Trace.number(row.getValue().liveDays())).wide()));
  }
}
