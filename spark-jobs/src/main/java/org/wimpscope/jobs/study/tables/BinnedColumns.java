package org.wimpscope.jobs.study.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.jobs.table.Column;

/** The columns that tables of bins may have, and the names that they go by. */
public final class BinnedColumns {
  public static final Column COUNT =
      number(
          "count",
          "count counts events n nevents numberofevents entries observed observedevents"
              + " observedcounts nobs");
  public static final Column RATE =
      number("rate", "rate residual residuals residualrate eventrate countrate dru drde");
  public static final Column ERROR =
      number(
          "error", "error err rateerror raterr errorplus errplus statplus stat uncertainty sigma");
  public static final Column HALF_WIDTH = number("half_width", "halfwidth timeerror timeerr dt");
  public static final Column WIDTH =
      number("width", "width binwidth halfwidth de deltae energywidth");
  public static final Column LOW = edge("low", "low", "lo", "min", "lower", "start");
  public static final Column HIGH = edge("high", "high", "hi", "max", "upper", "end");
  public static final Column CENTRE =
      new Column(
          "energy",
          Column.Kind.ENERGY,
          Column.Need.OPTIONAL,
          null,
          Stream.concat(
                  Column.energy(Column.Need.OPTIONAL).aliases().stream(),
                  Stream.of("energybincentre", "bincenter", "bincentre", "center", "centre"))
              .toList());

  private BinnedColumns() {}

  public static Column number(String role, String aliases) {
    return Column.of(role, Column.Kind.NUMBER, Column.Need.OPTIONAL, aliases.split(" ", -1));
  }

  /** Such as E_low, "Energy [keV] LOW" or low_edge. */
  private static Column edge(String role, String... ends) {
    List<String> aliases = new ArrayList<>();
    for (String end : ends) {
      Stream.concat(Stream.of("", "bin"), Column.energy(Column.Need.OPTIONAL).aliases().stream())
          .forEach(name -> aliases.add(name + end));
      aliases.add(end + "edge");
    }
    aliases.removeAll(List.of("start", "end"));
    return new Column(role, Column.Kind.ENERGY, Column.Need.OPTIONAL, null, List.copyOf(aliases));
  }

  /** The same column at a position from 1. */
  public static Column at(Column column, int position) {
    return column.choose(new Column.Choice("", position));
  }

  public static Column required(Column column) {
    return new Column(
        column.role(), column.kind(), Column.Need.REQUIRED, column.chosen(), column.aliases());
  }

  /** One that is not read. */
  public static Column ignored(Column column) {
    return Column.of(column.role(), column.kind(), Column.Need.OPTIONAL);
  }
}
