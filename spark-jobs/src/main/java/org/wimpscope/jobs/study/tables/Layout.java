package org.wimpscope.jobs.study.tables;

import java.io.Serializable;
import java.util.ArrayList;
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
 * @param sample null for a detector's own events
 */
public record Layout(
    Column energy,
    Column time,
    @Nullable Column detector,
    List<Column> cuts,
    Conventions conventions,
    boolean areEvents,
    @Nullable Sample sample)
    implements Serializable {

  /** The background that the rows are a sample of. Any weight is the last of the cuts' columns. */
  public record Sample(String component, boolean isWeighted) implements Serializable {}

  /**
   * For a list of simulated or control events, which has no times. The weight is null if they have
   * none.
   */
  public Layout ofSample(String component, Column.@Nullable Choice weight) {
    List<Column> all = new ArrayList<>(cuts);
    if (weight != null) {
      all.add(Column.of("weight", Column.Kind.NUMBER, Column.Need.REQUIRED).choose(weight));
    }
    return new Layout(
        energy,
        Column.of("time", Column.Kind.TIME, Column.Need.OPTIONAL),
        detector,
        List.copyOf(all),
        conventions,
        areEvents,
        new Sample(component, weight != null));
  }

  /** For a file in key=value folders, of which some may name the detector and others serve cuts. */
  public Layout inFolders(Map<String, String> forDetector, Map<String, String> forCuts) {
    return new Layout(
        energy,
        time,
        detector == null ? null : detector.orFolder(forDetector),
        cuts.stream().map(cut -> cut.equals(energy) ? cut : cut.orFolder(forCuts)).toList(),
        conventions,
        areEvents,
        sample);
  }

  /** For a file whose numeric times count from another origin. */
  public Layout withTimeOrigin(long origin) {
    return new Layout(
        energy, time, detector, cuts, conventions.withTimeOrigin(origin), areEvents, sample);
  }
}
