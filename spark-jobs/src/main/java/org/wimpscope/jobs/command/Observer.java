package org.wimpscope.jobs.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.GridChecks;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.archive.BadRow;
import org.wimpscope.jobs.archive.LostRows;
import org.wimpscope.jobs.archive.LostTime;
import org.wimpscope.jobs.archive.SharedRows;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.data.Binned;
import org.wimpscope.jobs.study.data.DetectorSpec;

/**
 * Turns the sums of an archive into each detector's observation, and judges what was left out.
 *
 * @param binned the tables that take the place of events, by the detector's name
 */
record Observer(Run run, Map<String, Binned.Read> binned) {
  /**
   * What the detectors saw.
   *
   * @param shared in words, two detectors that take the same events; null if there are none
   */
  record Observed(
      List<Observation> observations,
      @Nullable String shared,
      List<String> warnings,
      AnalyzeResults.Archive archive) {}

  Observed observe(ArchiveTally tally, ArchivePlan plan, List<String> paths, List<String> ofFiles) {
    List<String> warnings = new ArrayList<>(ofFiles);
    Warnings doubts = new Warnings();
    List<Observation> observations = new ArrayList<>();
    List<String> badRows =
        new ArrayList<>(tally.badRows().stream().map(row -> row.message(run.storage)).toList());
    for (DetectorSpec detector : run.study.detectors()) {
      Binned.Read own = binned.get(detector.name());
      if (own != null) {
        observations.add(own.observation());
        own.badRows().stream()
            .limit(Math.max(0, BadRow.LISTED - badRows.size()))
            .forEach(badRows::add);
      } else {
        Summary summary =
            tally.summaries().getOrDefault(detector.name(), Summary.of(detector.setup()));
        checkExposure(detector, summary, !plan.ruledOut().isEmpty(), doubts);
        if (summary.undated() > 0 && detector.stated().response().runs() != null) {
          throw run.study.error(
              detector,
              summary.undated()
                  + " events have no time, so their runs are unknown; name a time column under"
                  + " `columns`");
        }
        Setup setup = OpenLiveTime.closed(run.study, detector, summary, warnings);
        observations.add(
            run.study.checked(detector, () -> Observation.of(new Instrument(setup), summary)));
        new LostTime(detector, observations.get(observations.size() - 1))
            .warn(tally, run.study, doubts);
        LostRows.warnOfUnknownTexts(tally, detector, doubts);
      }
      run.study.checked(
          detector, () -> GridChecks.withoutUnexpected(observations.get(observations.size() - 1)));
    }

    warnings.addAll(warnings(tally, observations, badRows));
    if (observations.stream().allMatch(Observation::isEmpty)) {
      refuseUnlessLimiting(observations, warnings);
    }
    LostRows.refuseEmpty(tally, run.study);
    warnings.addAll(LostRows.inDeadTime(tally, paths, run.study));
    tally.unreadColumns().warn(run.storage, run.study, plan.files(), doubts);
    warnings.addAll(run.study.unused().warnings());
    warnings.addAll(doubts.list());
    run.warnings.addAll(tally.notes());
    return new Observed(
        observations,
        SharedRows.find(tally, paths, run.study.detectors()).orElse(null),
        warnings,
        new AnalyzeResults.Archive(
            tally.unlistedRows(),
            tally.unassignedBadRows(),
            tally.unlisted(),
            badRows,
            observations.stream()
                .filter(each -> !each.hasEnergies() && each.timeBins() == null)
                .map(Observation::name)
                .collect(Collectors.toSet()),
            observations.stream()
                .filter(each -> each.detector().response().kind().isNet())
                .map(Observation::name)
                .collect(Collectors.toSet())));
  }

  /** Refuses events and an exposure that the time range has not cut alike. */
  private void checkExposure(
      DetectorSpec detector, Summary summary, boolean filesAreRuledOut, Warnings doubts) {
    if (!detector.selection().cutsTime()
        || (!filesAreRuledOut && summary.excluded(Exclusion.TIME_RANGE) == 0)) {
      return;
    }
    if (detector.mayCutUnknownLiveTime()) {
      throw run.study.error(
          detector,
          "time_range leaves events out, but its share of exposure_kg_days is unknown; give"
              + " live_time, or mass_kg in place of exposure_kg_days");
    }
    if ((detector.stated().exposure().liveTime() == null || detector.openFrom() != null)
        && detector.stated().response().backgrounds().stream()
            .anyMatch(each -> !each.isRate() && !each.isFree())) {
      doubts.add(
          detector.name(),
          "time_range leaves events out, but the whole live time is unknown, so backgrounds that"
              + " are given in events were not scaled down. If they are for all the data, give a"
              + " live_time with an end");
    }
  }

  private static List<String> warnings(
      ArchiveTally tally, List<Observation> observations, List<String> badRows) {
    List<String> warnings = new ArrayList<>();
    if (tally.unlistedRows() > 0) {
      warnings.add(
          tally.unlistedRows()
              + " row(s) belong to detectors that the study does not list for their files: "
              + tally.unlisted().entrySet().stream()
                  .limit(BadRow.LISTED)
                  .map(each -> InputException.quote(each.getKey()) + " (" + each.getValue() + ")")
                  .collect(Collectors.joining(", "))
              + ". If a name is misspelt or missing, mend `detectors`");
    }
    long bad =
        tally.unassignedBadRows()
            + observations.stream()
                .mapToLong(each -> each.summary().excluded(Exclusion.BAD_ROWS))
                .sum();
    if (bad > 0) {
      warnings.add(
          bad
              + " bad row(s) were skipped, among them "
              + String.join("; ", badRows.subList(0, Math.min(5, badRows.size())))
              + ". Mend them if they are events, since lost events make a limit too strong");
    }
    return warnings;
  }

  /**
   * No events still give a limit. They give nothing without an exposure, or where rows could not be
   * placed.
   */
  private void refuseUnlessLimiting(List<Observation> observations, List<String> warnings) {
    boolean isExposed =
        observations.stream()
            .anyMatch(each -> each.detector().exposure().total() != null && each.hasEnergies());
    if (!isExposed || !warnings.isEmpty()) {
      List<String> reasons =
          new ArrayList<>(
              Exclusion.inWords(observations.stream().map(Observation::summary).toList()));
      reasons.addAll(warnings);
      throw run.study.error(
          run.study.detectors().get(0),
          "no events were selected: "
              + (reasons.isEmpty() ? "the files hold no rows" : String.join("; ", reasons))
              + (warnings.isEmpty() ? ". With exposure_kg_days, that would give a limit" : ""));
    }
  }
}
