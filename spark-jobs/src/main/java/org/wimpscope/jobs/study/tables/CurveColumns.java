package org.wimpscope.jobs.study.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Heading;

/** Which columns to read of a curve's table, as its titles show. */
public record CurveColumns(List<String> titles, CurveKind kind) {
  static final int LOW = 2;
  static final int HIGH = 3;

  private boolean has(Column column) {
    return titles.stream().anyMatch(column::isCalled);
  }

  /** True if it is against photoelectrons or the like, and not an energy. */
  boolean isAgainstSignal(Column.@Nullable Choice chosen) {
    if (chosen == null) {
      return !signals().isEmpty();
    }
    Column column = kind.columns().get(0).choose(chosen);
    return IntStream.range(0, titles.size())
        .filter(
            i ->
                chosen.position() > 0 ? i + 1 == chosen.position() : column.isCalled(titles.get(i)))
        .anyMatch(i -> Heading.of(titles.get(i)).isUncalibrated());
  }

  private List<String> signals() {
    Column energy = kind.columns().get(0);
    return titles.stream()
        .filter(
            title ->
                energy.kind() == Column.Kind.ENERGY && (energy.isCalled(title) || !has(energy)))
        .filter(
            title -> Heading.of(title).isUncalibrated() && !kind.columns().get(1).isCalled(title))
        .toList();
  }

  /**
   * Those of the kind, and the ends of bins if it has some. Beside an energy, a bare low and high
   * may be a band.
   */
  public List<Column> columns() {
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
    if (!hasBins && signals().size() == 1 && kind.isRecorded()) {
      columns.set(0, columns.get(0).choose(new Column.Choice(signals().get(0), 0)));
    }
    if (hasBins) {
      columns.set(0, Column.energy(Column.Need.OPTIONAL));
      columns.addAll(List.of(BinnedColumns.LOW, BinnedColumns.HIGH));
    }
    // Errors are taken too, so that they cannot be meant for the value.
    IntStream.range(0, titles.size())
        .filter(
            i ->
                (hasBins && titles.get(i).matches("(?i)(err(or)?|stat|sys)\\b.*"))
                    || (i > 1
                        && kind.mayHaveErrors()
                        && !has(kind.columns().get(1))
                        && ErrorColumn.isTitle(titles.get(i))))
        .forEach(
            i ->
                columns.add(
                    Column.of(Column.PASSED_OVER, Column.Kind.LABEL, Column.Need.OPTIONAL)
                        .choose(new Column.Choice("", i + 1))));
    return columns;
  }
}
