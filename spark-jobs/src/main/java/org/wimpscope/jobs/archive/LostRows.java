package org.wimpscope.jobs.archive;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.Cut;

/** Finds selections that lose their rows by what looks like a mistake. */
public final class LostRows {
  /**
   * From so many rows on, it is no chance that a selection keeps none, or a live time under half.
   */
  private static final int MANY = 20;

  /** A count of 0 has a chance below 0.001 where so many are expected. */
  private static final double EXPECTED = 7;

  private static final int NAMED = 3;

  private LostRows() {}

  /**
   * Refuses a detector without events if that would give a limit, or if its cut matches no name.
   */
  public static void refuseEmpty(ArchiveTally tally, Study study) {
    double events = tally.summaries().values().stream().mapToLong(Summary::events).sum();
    double rows = tally.summaries().values().stream().mapToLong(Summary::rows).sum();
    for (DetectorSpec detector : study.detectors()) {
      Summary own = tally.summaries().getOrDefault(detector.name(), new Summary(1));
      if (own.events() > 0 || detector.binned() != null || detector.allowsEmpty()) {
        continue;
      }
      boolean isByText =
          own.excluded(Exclusion.CUTS) > 0
              && detector.cuts().stream().anyMatch(Cut.Text.class::isInstance);
      if (!isByText && detector.setup().detector().exposure().total() == null) {
        continue;
      }
      boolean isUnlikely =
          events > 0
              ? (double) own.rows() * events / rows > EXPECTED
              : own.rows() >= MANY || isByText || own.excluded(Exclusion.DEAD_TIME) > 0;
      boolean isMisnamed = own.rows() == 0 && tally.unlistedRows() > 0;
      if (isUnlikely || isMisnamed) {
        throw study.error(
            detector,
            "no events were selected: "
                + (isMisnamed
                    ? "no row has its name, but some have others, such as "
                        + InputException.quote(tally.unlisted().keySet().iterator().next())
                    : String.join("; ", Exclusion.inWords(List.of(own))))
                + ". That would give a strong limit, so check the name, the units and the cuts; if"
                + " the detector really saw nothing, set allow_empty: true");
      }
    }
  }

  /** A misspelt text in a cut's list would keep its rows, or lose them. */
  public static void warnOfUnknownTexts(
      ArchiveTally tally, DetectorSpec detector, Warnings warnings) {
    CutEffects effects = tally.cutEffects.get(detector.name());
    for (Cut cut : detector.cuts()) {
      if (effects != null
          && !tally.lacksCutEffects(detector.name())
          && cut instanceof Cut.Text text) {
        text.doubt(effects.textsOf(cut.column()))
            .ifPresent(doubt -> warnings.add(detector.name(), doubt));
      }
    }
  }

  /**
   * Warnings of files that lie largely outside a live time. The paths are those of {@link
   * ArchivePlan#paths}.
   */
  public static List<String> inDeadTime(ArchiveTally tally, List<String> paths, Study study) {
    Map<String, Set<String>> byTable = new LinkedHashMap<>();
    for (DetectorSpec detector : study.detectors()) {
      tally
          .prints
          .prints
          .getOrDefault(detector.name(), new TreeMap<>())
          .forEach(
              (file, print) -> {
                if (print.dead() > print.events()
                    && (print.events() == 0 || print.dead() >= MANY)) {
                  byTable
                      .computeIfAbsent(study.liveTimeFile(detector), key -> new LinkedHashSet<>())
                      .add(
                          Storage.display(paths.get(file))
                              + " ("
                              + print.dead()
                              + " of "
                              + (print.dead() + print.events())
                              + " rows)");
                }
              });
    }
    return byTable.entrySet().stream()
        .map(
            each ->
                each.getValue().size()
                    + " file(s) lie wholly or largely outside the live time in "
                    + Storage.display(each.getKey())
                    + ": "
                    + each.getValue().stream().limit(NAMED).collect(Collectors.joining(", "))
                    + (each.getValue().size() > NAMED ? ", ..." : "")
                    + ". If the detector was running, extend that table; if not, leave the files"
                    + " out")
        .toList();
  }
}
