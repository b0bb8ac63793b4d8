package org.wimpscope.jobs.format.delimited;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.text.LineBatches;
import org.wimpscope.jobs.format.text.TextFile;
import org.wimpscope.jobs.format.text.TextSample;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.NumberText;
import org.wimpscope.jobs.table.Part;

/** Text in cells, with or without a header. A cell cannot span lines, so any file can be split. */
public final class DelimitedBatches extends LineBatches {
  private final Splitter splitter;
  private final int width;
  private final int minCells;
  private final String format;
  private boolean mayBeCut;

  private DelimitedBatches(TextFile text, Part part, Dialect dialect, Batch batch)
      throws IOException {
    super(text, part, dialect.header(), dialect.dataOffset(), batch);
    splitter = new Splitter(dialect.delimiter());
    width = dialect.header().width();
    minCells = dialect.minCells();
    Function<ColumnBuffer, List<String>> sample =
        column ->
            dialect.rows().stream()
                .filter(row -> column.place() < row.size())
                .map(row -> row.get(column.place()))
                .toList();
    NumberText.Mark mark =
        NumberText.markOf(
            dialect.rows().stream().flatMap(List::stream).toList(),
            dialect.delimiter() == Conventions.Delimiter.SEMICOLON);
    Arrays.stream(columns).forEach(column -> column.learn(sample.apply(column), mark));
    boolean hasHeader = !dialect.header().titles().isEmpty();
    format =
        "text"
            + text.describe()
            + (width > 1
                ? ", separated by " + dialect.delimiter().name().toLowerCase(Locale.ROOT) + "s"
                : ", one column")
            + (mark == NumberText.Mark.COMMA ? ", decimal commas" : "")
            + (hasHeader ? "" : ", no header")
            + (dialect.linesAbove() > (hasHeader ? 1 : 0)
                ? ", " + dialect.linesAbove() + " line(s) above the data"
                : "");
  }

  public static BatchReader open(
      TextFile text, Part part, TextSample sample, List<Column> wanted, Conventions conventions)
      throws IOException {
    Dialect dialect = Dialect.of(text.path(), sample, wanted, conventions.delimiter());
    return new DelimitedBatches(
        text, part, dialect, new Batch(text.path(), dialect.header(), wanted, conventions));
  }

  @Override
  protected void parse(int row) {
    byte[] line = lines.buffer;
    splitter.split(line, lines.from, lines.to);
    if (splitter.badQuote) {
      broken(row, "a quote is not closed on its line, or text follows it");
    } else if (splitter.count < minCells || (splitter.count > width && splitter.filled() > width)) {
      broken(row, splitter.count + " cell(s) where " + width + " are expected");
    }
    for (ColumnBuffer column : columns) {
      int place = column.place();
      if (place < splitter.count) {
        column.setText(row, line, splitter.starts[place], splitter.ends[place]);
        mayBeCut |= !lines.terminated && splitter.ends[place] == lines.to;
      } else {
        column.setMissing(row);
      }
    }
  }

  @Override
  public String format() {
    return format;
  }

  @Override
  public @Nullable String note() {
    return mayBeCut
        ? "its last line has no line end; if the file was cut there, its last value is wrong"
        : null;
  }
}
