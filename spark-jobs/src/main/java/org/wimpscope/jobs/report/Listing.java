package org.wimpscope.jobs.report;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A table on the page. A cell is a text, a number or a measurement; empty columns are dropped. */
@SuppressWarnings("UnusedVariable") // Jackson reads the fields.
public final class Listing<T> implements Figure {
  private record Column(String title, List<@Nullable Object> cells) {}

  @JsonProperty private final String title;
  @JsonProperty private final String csv;
  @JsonProperty private final List<Column> columns = new ArrayList<>();
  @JsonProperty private boolean wide;
  private final List<T> rows;

  public Listing(String title, String csv, Collection<T> rows) {
    this.title = title;
    this.csv = csv;
    this.rows = List.copyOf(rows);
  }

  /** A cell may also be null, or an outcome, which shows its reason if it has no value. */
  public Listing<T> column(String heading, Function<T, @Nullable Object> cell) {
    List<@Nullable Object> cells = new ArrayList<>();
    rows.forEach(row -> cells.add(cell.apply(row)));
    columns.add(new Column(heading, cells));
    return this;
  }

  public Listing<T> wide() {
    wide = true;
    return this;
  }
}
