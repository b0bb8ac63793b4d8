package org.wimpscope.jobs.format.packed;

import java.io.Closeable;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Part;

/**
 * Reads the wanted ones of some packed columns. A part takes the same share of the rows as of the
 * bytes.
 */
public final class PackedBatches implements BatchReader {
  private final String format;
  private final List<String> titles;
  private final Closeable file;
  private final Batch batch;
  private final List<PackedColumn.Supported> used = new ArrayList<>();
  private final IdentityHashMap<Blocks, Blocks.Block> current = new IdentityHashMap<>();
  private final long end;
  private long next;

  /** Closing it closes the file. */
  public PackedBatches(
      PackedFormat.Table table,
      Part part,
      List<Column> wanted,
      Conventions conventions,
      Closeable file) {
    format = table.format();
    List<PackedColumn> columns = table.columns();
    this.file = file;
    titles = columns.stream().map(PackedColumn::title).toList();
    List<String> lastParts =
        columns.stream()
            .map(each -> table.hasPaths() ? each.title().replaceFirst("^[^\\[]*\\.", "") : "")
            .toList();
    batch =
        new Batch(
            part.path(),
            new Header(part.path(), titles, titles.size()).orCalled(lastParts),
            wanted,
            conventions);
    for (ColumnBuffer column : batch.present()) {
      PackedColumn found = columns.get(column.place());
      if (found instanceof PackedColumn.Unsupported unreadable) {
        throw InputException.in(
            part.path(),
            "its column " + InputException.quote(found.title()) + " " + unreadable.reason());
      }
      PackedColumn.Supported readable = (PackedColumn.Supported) found;
      readable.type().meaning().announce(column);
      used.add(readable);
    }
    if (used.stream()
        .anyMatch(
            each ->
                each.rows() < 0
                    || each.offset() < 0
                    || (long) each.offset() + each.type().size() > each.stride())) {
      throw InputException.in(part.path(), "is damaged: a column does not fit its rows");
    }
    if (used.stream().mapToLong(PackedColumn.Supported::rows).distinct().count() > 1) {
      throw InputException.in(
          part.path(),
          "its columns differ in length: "
              + used.stream()
                  .map(each -> InputException.quote(each.title()) + " has " + each.rows())
                  .collect(Collectors.joining(", ")));
    }
    long rows =
        Stream.concat(used.stream(), columns.stream())
            .flatMap(
                each ->
                    each instanceof PackedColumn.Supported one
                        ? Stream.of(one.rows())
                        : Stream.empty())
            .findFirst()
            .orElse(0L);
    next = share(rows, part.start(), part.file().length());
    end = share(rows, part.end(), part.file().length());
  }

  private static long share(long rows, long bytes, long of) {
    return BigInteger.valueOf(rows)
        .multiply(BigInteger.valueOf(bytes))
        .divide(BigInteger.valueOf(of))
        .longValue();
  }

  @Override
  public boolean next(BlockFilter filter) throws IOException {
    batch.clear();
    batch.firstRow = next + 1;
    long stop = Math.min(end, next + Batch.CAPACITY);
    List<ColumnBuffer> buffers = batch.present();
    for (long row = next; row < stop; ) {
      long until = stop;
      for (PackedColumn.Supported column : used) {
        until = Math.min(until, block(column, row).end());
      }
      for (int c = 0; c < used.size(); c++) {
        decode(used.get(c), row, buffers.get(c), (int) (row - next), (int) (until - next));
      }
      row = until;
    }
    batch.setRows((int) Math.max(0, stop - next));
    next = stop;
    return batch.rows() > 0;
  }

  private void decode(
      PackedColumn.Supported column, long row, ColumnBuffer buffer, int from, int to)
      throws IOException {
    Blocks.Block block = block(column, row);
    int[] starts = block.starts();
    BitSet missing = block.missing();
    int first = (int) (row - block.first());
    int step = starts == null && missing == null ? to - from : 1;
    for (int at = from, cell = first; at < to; at += step, cell += step) {
      if (missing != null && missing.get(cell)) {
        buffer.setMissing(at);
      } else if (starts != null) {
        buffer.setText(at, block.bytes(), starts[cell], starts[cell + 1]);
      } else {
        column
            .type()
            .decode(
                block.bytes(),
                cell * column.stride() + column.offset(),
                column.stride(),
                buffer,
                at,
                at + step);
      }
    }
  }

  private static boolean isWhole(Blocks.Block block, PackedColumn.Supported column) {
    int[] starts = block.starts();
    long rows = block.end() - block.first();
    return starts == null
        ? rows <= block.bytes().length / column.stride()
        : rows < starts.length
            && starts[0] >= 0
            && starts[(int) rows] <= block.bytes().length
            && IntStream.range(0, (int) rows).allMatch(i -> starts[i] <= starts[i + 1]);
  }

  private Blocks.Block block(PackedColumn.Supported column, long row) throws IOException {
    Blocks.Block block = current.get(column.blocks());
    if (block == null || row >= block.end()) {
      block =
          Refusal.guarded(
              "its column " + InputException.quote(column.title()),
              () -> column.blocks().holding(row));
      if (block.first() < 0
          || row < block.first()
          || row >= block.end()
          || !isWhole(block, column)) {
        throw new IOException(
            "it is damaged: a block of "
                + InputException.quote(column.title())
                + " does not hold row "
                + (row + 1));
      }
      current.put(column.blocks(), block);
    }
    return block;
  }

  @Override
  public Batch batch() {
    return batch;
  }

  @Override
  public String format() {
    return format;
  }

  @Override
  public List<String> titles() {
    return titles;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
