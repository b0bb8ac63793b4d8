package org.wimpscope.jobs.study.tables;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * Which columns of an event file are read, and how. Detectors with equal layouts share one pass.
 *
 * @param energy or the first observable
 * @param cuts one column for each of a detector's cuts in their order, and then for each further
 *     observable
 * @param detector null if the files' detector column, if any, is to be ignored
 * @param areEvents true if the study says that the rows are events, whatever they look like
 */
public record Layout(
    Column energy,
    Column time,
    @Nullable Column detector,
    List<Column> cuts,
    Conventions conventions,
    boolean areEvents)
    implements Serializable {

  /** For a file in key=value folders, of which some may name the detector and others serve cuts. */
  public Layout inFolders(Map<String, String> forDetector, Map<String, String> forCuts) {
    return new Layout(
        energy,
        time,
        detector == null ? null : detector.orFolder(forDetector),
        cuts.stream().map(cut -> cut.equals(energy) ? cut : cut.orFolder(forCuts)).toList(),
        conventions,
        areEvents);
  }

  /** For a file whose numeric times count from another origin. */
  public Layout withTimeOrigin(long origin) {
    return new Layout(energy, time, detector, cuts, conventions.withTimeOrigin(origin), areEvents);
  }
}
