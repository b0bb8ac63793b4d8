package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Bearing;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/** What to say of a column that nothing uses, and that could change a result. */
public final class UnusedColumn {
  /** More is not read only to spare a warning. */
  private static final long MAX_BYTES = 16 << 20;

  private static final int MAX_FILES = 64;

  private UnusedColumn() {}

  /** True if the column is small enough to look at, and holds one value that changes nothing. */
  public static boolean isNeutral(
      Storage storage, List<DataFile> files, Conventions conventions, String title) {
    if (files.size() > MAX_FILES || files.stream().mapToLong(DataFile::length).sum() > MAX_BYTES) {
      return false;
    }
    List<Column> column =
        List.of(
            Column.of(title, Column.Kind.LABEL, Column.Need.REQUIRED)
                .choose(new Column.Choice(title, 0)));
    Set<String> values = new HashSet<>();
    try {
      for (DataFile file : files) {
        Formats.read(
            storage,
            Part.whole(file),
            column,
            conventions,
            table -> {
              while (values.size() < 2 && table.next((extremes, rows) -> false)) {
                values.addAll(table.batch().column(0).names());
                if (table.batch().hasProblems()) {
                  values.add("");
                }
              }
              return values;
            });
      }
    } catch (InputException notOfSingleValues) {
      return false;
    }
    return values.size() < 2
        && values.stream().allMatch(requireNonNull(Bearing.of(title))::isNeutral);
  }

  /** The key is that under which the study names the table, such as live_time or events. */
  public static String warning(String key, String title) {
    return "the column "
        + InputException.quote(title)
        + (key.equals("events") ? " of its events" : "")
        + " is not used, "
        + advice(key, requireNonNull(Bearing.of(title)), title)
        + ". If that is meant, list it under `ignore`";
  }

  static String advice(String key, Bearing bearing, String title) {
    String name = title.matches("\\w+") ? title : '"' + title + '"';
    boolean isData = key.matches("events|histogram|counts|rates|amplitudes");
    return switch (bearing) {
      case QUALITY ->
          Bearing.isOfPeriods(key)
              ? "so every period counts as live; choose among them as in "
                  + key
                  + ": {file: ..., cuts: {"
                  + name
                  + ": ...}}"
              : "so every row counts; "
                  + (isData
                      ? "choose among them as in cuts: {" + name + ": ...}"
                      : "remove those that should not");
      case WEIGHT ->
          isData
              ? "so every event counts once; state a prescale as an `efficiency`, which is 0.1"
                  + " where the weight is 10"
              : Bearing.isOfPeriods(key)
                  ? "so it does not shorten the live time; give its inverse as `live_fraction`"
                  : "so the rows are taken as points of a curve; sum a list of weighted events into"
                      + " bins";
      case LIVE_TIME ->
          "so the exposure may be too large; "
              + (Bearing.isOfPeriods(key)
                  ? "name it under the table's `columns` as live_time, dead_time, live_fraction or"
                      + " dead_fraction, and give its `unit` if its title has none"
                  : key.equals("counts")
                      ? "give it as a share, with columns: {live_fraction: ...}"
                      : "allow for it in the detector's `live_time` or exposure");
      case CONDITION ->
          "though it changes from run to run; "
              + (key.equals("runs")
                  ? "use it as in resolution: \"{"
                      + title
                      + "}\", or give it a role under the table's `columns`"
                  : "give this table as `runs`, in place of live_time");
      case ERROR ->
          key.matches("histogram|counts")
              ? "so the counts have Poisson's errors alone; state any other as an `uncertainty`"
              : key.matches("rates|net_rates|amplitudes")
                  ? "so the errors may be too small; add it to the column `error` in quadrature"
                  : "so the values are taken as exact, and their errors could pass for a signal;"
                      + " name a statistical error under the table's `columns` as `error`; state"
                      + " any other as an `uncertainty`, or give tables at `anchors`";
    };
  }
}
