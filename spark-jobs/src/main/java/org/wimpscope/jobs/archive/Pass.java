package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.Layout;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * One reading of a file, for all detectors that read it alike.
 *
 * @param layout null to count the rows only
 * @param byLabel true if a detector column, where there is one, says whose a row is
 * @param detectors the names that rows may go to
 * @param owners those that take every row if no column says otherwise
 * @param claimed the names that any pass over the file takes; null in all passes but one, so that
 *     the rest is counted once
 * @param isOrphan true if no pass has an owner
 * @param folder the name in the file's detector=NAME folder, if no detector takes it
 */
public record Pass(
    @Nullable Layout layout,
    boolean byLabel,
    Set<String> detectors,
    Set<String> owners,
    @Nullable Set<String> claimed,
    boolean isOrphan,
    @Nullable String folder)
    implements Serializable {
  static final int ENERGY = 0;
  static final int TIME = 1;
  static final int FIRST_CUT = 2;

  /** Energy, time, the cuts, and last the detector if it is read. */
  public List<Column> columns() {
    List<Column> columns = new ArrayList<>();
    if (layout != null) {
      columns.add(layout.energy());
      columns.add(layout.time());
      columns.addAll(layout.cuts());
      if (byLabel) {
        columns.add(requireNonNull(layout.detector()));
      }
    }
    return columns;
  }

  /** The place of the events' weights among the columns; −1 if they have none. */
  int weight() {
    Layout.Sample sample = layout == null ? null : layout.sample();
    return sample != null && sample.isWeighted()
        ? FIRST_CUT + requireNonNull(layout).cuts().size() - 1
        : -1;
  }

  public Conventions conventions() {
    return layout == null ? Conventions.NONE : layout.conventions();
  }

  /**
   * The passes over one file.
   *
   * @param takers the detectors that may have rows in it
   * @param owners those of them that take every row unless a detector column says otherwise
   * @param byLabel false if a folder has settled whose the rows are
   */
  public static List<Pass> over(List<DetectorSpec> takers, Set<String> owners, boolean byLabel) {
    Map<Layout, Set<String>> groups = new LinkedHashMap<>();
    takers.forEach(
        each -> groups.computeIfAbsent(each.layout(), key -> new TreeSet<>()).add(each.name()));
    Set<String> claimed =
        takers.stream().map(DetectorSpec::name).collect(Collectors.toUnmodifiableSet());
    List<Pass> passes = new ArrayList<>();
    groups.forEach(
        (layout, names) -> {
          boolean labelled = byLabel && layout.detector() != null;
          boolean counts = labelled && passes.stream().allMatch(pass -> pass.claimed() == null);
          passes.add(
              new Pass(
                  layout,
                  labelled,
                  names,
                  names.stream().filter(owners::contains).collect(Collectors.toUnmodifiableSet()),
                  counts ? claimed : null,
                  owners.isEmpty(),
                  null));
        });
    return passes;
  }

  /**
   * Who takes the rows of a shared file that does not say whose they are: a detector, or nobody.
   */
  public static Set<String> soleOwner(List<DetectorSpec> takers) {
    List<DetectorSpec> needy =
        takers.size() == 1
            ? takers
            : takers.stream().filter(each -> each.events().isEmpty()).toList();
    return needy.size() == 1 ? Set.of(needy.get(0).name()) : Set.of();
  }

  static Pass counting(String folder) {
    return new Pass(null, false, Set.of(), Set.of(), Set.of(), false, folder);
  }
}
