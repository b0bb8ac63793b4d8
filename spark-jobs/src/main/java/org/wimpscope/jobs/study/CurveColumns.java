package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Heading;

/** Which columns to read of a curve's table, as its titles show. */
record CurveColumns(List<String> titles, CurveKind kind) {
  static final int LOW = 2;
  static final int HIGH = 3;

  private boolean has(Column column) {
    return titles.stream().anyMatch(column::isCalled);
  }

  /** True if it is against photoelectrons or the like, and not an energy. */
  boolean isAgainstSignal() {
    return !titles.isEmpty()
        && Heading.of(
                titles.stream()
                    .filter(kind.columns().get(0)::isCalled)
                    .findFirst()
                    .orElse(titles.get(0)))
            .isUncalibrated();
  }

  /**
   * Those of the kind, and the ends of bins if it has some. Beside an energy, a bare low and high
   * may be a band.
   */
  List<Column> columns() {
    List<Column> columns = new ArrayList<>(kind.columns());
    boolean hasEnergy = has(columns.get(0));
    boolean hasBins =
        kind.mayStep()
            && has(BinnedColumns.HIGH)
            && titles.stream()
                .anyMatch(
                    title ->
                        BinnedColumns.LOW.isCalled(title)
                            && (!hasEnergy || Heading.of(title).words().size() > 1));
    if (hasBins) {
      columns.set(0, Column.energy(Column.Need.OPTIONAL));
      columns.addAll(List.of(BinnedColumns.LOW, BinnedColumns.HIGH));
      // Errors are taken too, so that they cannot be meant for the value.
      IntStream.range(0, titles.size())
          .filter(i -> titles.get(i).matches("(?i)(err(or)?|stat|sys)\\b.*"))
          .forEach(
              i ->
                  columns.add(
                      Column.of("error " + i, Column.Kind.LABEL, Column.Need.OPTIONAL)
                          .choose(new Column.Choice("", i + 1))));
    }
    return columns;
  }
}
