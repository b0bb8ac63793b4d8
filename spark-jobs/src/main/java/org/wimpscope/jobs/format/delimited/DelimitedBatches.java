package org.wimpscope.jobs.format.delimited;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.text.LineBatches;
import org.wimpscope.jobs.format.text.TextFile;
import org.wimpscope.jobs.format.text.TextSample;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.NumberText;
import org.wimpscope.jobs.table.Part;

/** Text in cells, with or without a header. */
public final class DelimitedBatches extends LineBatches {
  private static final Column DATE =
      Column.of("date", Column.Kind.TIME, Column.Need.OPTIONAL, "date", "day");
  private static final Pattern CLOCK =
      Pattern.compile("(?i)\\d\\d?:\\d\\d[\\d:.,]*\\s*([ap]m|z|utc|[+-][\\d:]+)?");

  private final Splitter splitter;
  private final int width;
  private final int minCells;
  private final String format;
  private final boolean isWhole;

  /** Of a column of clock times that was asked for, and of their dates; −1 without one. */
  private final int clockPlace;

  private final int datePlace;
  private boolean mayBeCut;
  private long rowsAsComments;

  private DelimitedBatches(TextFile text, Part part, Dialect dialect, Batch batch)
      throws IOException {
    super(text, part, dialect.header(), dialect.dataOffset(), batch);
    splitter = new Splitter(dialect.delimiter());
    width = dialect.header().width();
    minCells = dialect.minCells();
    isWhole = !text.isSplittable() || part.equals(Part.whole(part.file()));
    List<Integer> dates = dialect.header().matches(DATE);
    datePlace = dates.size() == 1 ? dates.get(0) : -1;
    clockPlace =
        Arrays.stream(columns)
            .filter(column -> column.kind() == Column.Kind.TIME && datePlace >= 0)
            .mapToInt(ColumnBuffer::place)
            .filter(
                place ->
                    dialect.rows().stream()
                        .anyMatch(
                            row -> place < row.size() && CLOCK.matcher(row.get(place)).matches()))
            .findFirst()
            .orElse(-1);
    Function<ColumnBuffer, List<String>> sample =
        column ->
            dialect.rows().stream()
                .filter(row -> column.place() < row.size())
                .map(
                    row ->
                        column.place() == clockPlace && datePlace < row.size()
                            ? joined(row.get(datePlace), row.get(clockPlace))
                            : row.get(column.place()))
                .toList();
    NumberText.Mark mark =
        NumberText.markOf(
            dialect.rows().stream().flatMap(List::stream).toList(),
            dialect.delimiter() == Conventions.Delimiter.SEMICOLON);
    // All of a file's dates are in one order, which any of its columns may show.
    List<String> times =
        Arrays.stream(columns)
            .filter(column -> column.kind() == Column.Kind.TIME)
            .flatMap(column -> sample.apply(column).stream())
            .toList();
    Arrays.stream(columns).forEach(column -> column.learn(times, mark));
    boolean hasHeader = !dialect.header().titles().isEmpty();
    format =
        "text"
            + text.describe()
            + (width > 1
                ? ", separated by " + dialect.delimiter().name().toLowerCase(Locale.ROOT) + "s"
                : ", one column")
            + (mark == NumberText.Mark.COMMA ? ", decimal commas" : "")
            + (hasHeader ? "" : ", no header")
            + (clockPlace < 0 ? "" : ", dates in column " + (datePlace + 1))
            + (dialect.linesAbove() > (hasHeader ? 1 : 0)
                ? ", " + dialect.linesAbove() + " line(s) above the data"
                : "");
  }

  /** Without a delimiter, the sample shows which it is. */
  public static BatchReader open(
      TextFile text,
      Part part,
      TextSample sample,
      List<Column> wanted,
      Conventions conventions,
      Conventions.@Nullable Delimiter delimiter)
      throws IOException {
    Dialect dialect = Dialect.of(text.path(), sample, wanted, delimiter);
    return new DelimitedBatches(
        text, part, dialect, new Batch(text.path(), dialect.header(), wanted, conventions));
  }

  @Override
  protected void parse(int row) throws IOException {
    splitter.split(lines.buffer, lines.from, lines.to);
    if (splitter.badQuote && isWhole && lines.joinQuoted()) {
      splitter.split(lines.buffer, lines.from, lines.to);
    }
    byte[] line = lines.buffer;
    if (splitter.badQuote) {
      broken(
          row,
          "a quote is not closed on its line, or text follows it"
              + (isWhole
                  ? ""
                  : "; in a file this large, cells may span lines only if one of the first 200"
                      + " does"));
    } else if (splitter.count < minCells || (splitter.count > width && splitter.filled() > width)) {
      broken(row, splitter.count + " cell(s) where " + width + " are expected");
    }
    for (ColumnBuffer column : columns) {
      int place = column.place();
      if (place < splitter.count) {
        if (place == clockPlace
            && column.kind() == Column.Kind.TIME
            && datePlace < splitter.count) {
          column.setText(row, joined(cell(datePlace), cell(place)));
        } else {
          column.setText(row, line, splitter.starts[place], splitter.ends[place]);
        }
        mayBeCut |= !lines.terminated && splitter.ends[place] == lines.to;
      } else {
        column.setMissing(row);
      }
    }
  }

  private String cell(int place) {
    return Texts.decode(lines.buffer, splitter.starts[place], splitter.ends[place]);
  }

  /** A date alone would pass for midnight, so without a clock time there is nothing. */
  private static String joined(String date, String clock) {
    return clock.isEmpty() ? "" : date + " " + clock;
  }

  /** A first cell such as the run number #900 makes a comment of its row. */
  @Override
  protected void passComment() {
    int after = lines.from + 1;
    if (after < lines.to && lines.buffer[after] != ' ' && lines.buffer[after] != '#') {
      List<String> cells = splitter.cells(Arrays.copyOfRange(lines.buffer, after, lines.to));
      rowsAsComments += cells.size() == width && cells.stream().anyMatch(Dialect::isValue) ? 1 : 0;
    }
  }

  @Override
  public BitSet placesRead() {
    BitSet places = super.placesRead();
    if (clockPlace >= 0) {
      places.set(datePlace);
    }
    return places;
  }

  @Override
  public String format() {
    return format;
  }

  @Override
  public @Nullable String note() {
    List<String> notes = new ArrayList<>();
    if (mayBeCut) {
      notes.add(
          "its last line has no line end; if the file was cut there, its last value is wrong");
    }
    if (rowsAsComments > 0) {
      notes.add(
          rowsAsComments
              + " line(s) look like rows, but start with # and were taken for comments; if they are"
              + " data, quote their first cell");
    }
    Arrays.stream(columns)
        .map(ColumnBuffer::doubtfulName)
        .filter(Objects::nonNull)
        .limit(1)
        .forEach(
            name ->
                notes.add(
                    "the name "
                        + InputException.quote(name)
                        + " is not UTF-8 and was read as Windows-1252; if it looks wrong, save the"
                        + " file as UTF-8"));
    return notes.isEmpty() ? null : String.join("; ", notes);
  }
}
