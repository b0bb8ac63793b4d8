package org.wimpscope.jobs.format.parquet;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.arrow.ArrowField;
import org.wimpscope.jobs.format.arrow.ArrowFormat;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Part;

/**
 * Parquet through its own library: only the wanted columns, and only the row groups that matter.
 */
final class ParquetBatches implements BatchReader {
  /**
   * Java reads a file through a native buffer as long as the request, which it allocates each time.
   */
  private static final int READ_BYTES = 64 << 10;

  private final ParquetFileReader reader;
  private final Part part;
  private final List<String> titles;
  private final Batch batch;
  private final List<ParquetColumn> columns = new ArrayList<>();
  private @Nullable PageReadStore held;
  private int nextGroup;
  private long nextRow = 1;
  private long rowsLeft;

  private ParquetBatches(
      ParquetFileReader reader, Part part, List<Column> wanted, Conventions conventions) {
    this.reader = reader;
    this.part = part;
    MessageType schema = reader.getFileMetaData().getSchema();
    List<ColumnDescriptor> all = schema.getColumns();
    List<String> names = all.stream().map(column -> String.join(".", column.getPath())).toList();
    int index = names.indexOf(ArrowFormat.INDEX);
    titles =
        index >= 0 && new ParquetValues(all.get(index).getPrimitiveType(), null).isTime()
            ? Header.withTimeIndex(names, index, wanted)
            : names;
    String ofArrow = reader.getFileMetaData().getKeyValueMetaData().get("ARROW:schema");
    Map<String, Meaning> durations = ofArrow == null ? Map.of() : ArrowField.durationsIn(ofArrow);
    batch =
        new Batch(part.path(), new Header(part.path(), titles, titles.size()), wanted, conventions);
    Set<Integer> places = new HashSet<>();
    Set<String> fields = new HashSet<>();
    for (ColumnBuffer buffer : batch.present()) {
      ColumnDescriptor column = all.get(buffer.place());
      if (column.getMaxRepetitionLevel() > 0) {
        throw InputException.in(
            part.path(), buffer.describe() + " holds lists, not one value a row");
      }
      // A column's pages can be read once, so one that serves two roles is decoded for both at
      // once.
      if (places.add(buffer.place())) {
        columns.add(
            new ParquetColumn(
                column,
                durations.get(names.get(buffer.place())),
                batch.present().stream().filter(each -> each.place() == buffer.place()).toList()));
      }
      fields.add(column.getPath()[0]);
    }
    reader.setRequestedSchema(
        new MessageType(
            schema.getName(),
            schema.getFields().stream()
                .filter(field -> fields.contains(field.getName()))
                .toList()));
  }

  static BatchReader open(Storage storage, Part part, List<Column> wanted, Conventions conventions)
      throws IOException {
    ParquetFileReader reader =
        ParquetFileReader.open(
            new Source(storage, part.file()),
            HadoopReadOptions.builder(storage.configuration())
                .withCodecFactory(new ParquetCodecs(storage))
                .withAllocator(ChunkPool.SHARED)
                .withMaxAllocationInBytes(ChunkPool.CHUNK_BYTES)
                .usePageChecksumVerification(true)
                .build());
    try {
      return new ParquetBatches(reader, part, wanted, conventions);
    } catch (RuntimeException e) {
      reader.close();
      throw e;
    }
  }

  @Override
  public boolean next(BlockFilter filter) throws IOException {
    while (rowsLeft == 0) {
      if (nextGroup == reader.getRowGroups().size()) {
        return false;
      }
      int index = nextGroup++;
      BlockMetaData group = reader.getRowGroups().get(index);
      long rows = group.getRowCount();
      long middle = rows == 0 ? -1 : group.getStartingPos() + group.getCompressedSize() / 2;
      if (middle < part.start()
          || middle >= part.end()
          || (fillExtremes(group) && filter.skips(batch, rows))) {
        nextRow += rows;
      } else {
        rowsLeft = rows;
        if (!columns.isEmpty()) {
          releasePages();
          PageReadStore pages = reader.readRowGroup(index);
          held = pages;
          for (ParquetColumn column : columns) {
            column.start(pages);
          }
        }
      }
    }
    int rows = (int) Math.min(Batch.CAPACITY, rowsLeft);
    batch.clear();
    batch.firstRow = nextRow;
    for (ParquetColumn column : columns) {
      column.read(rows);
    }
    batch.setRows(rows);
    nextRow += rows;
    rowsLeft -= rows;
    return true;
  }

  private boolean fillExtremes(BlockMetaData group) {
    batch.clear();
    for (ParquetColumn column : columns) {
      Statistics<?> statistics = group.getColumns().get(column.place()).getStatistics();
      if (statistics == null || !column.setExtremes(statistics)) {
        return false;
      }
    }
    return !batch.hasProblems();
  }

  @Override
  public Batch batch() {
    return batch;
  }

  @Override
  public String format() {
    return "Parquet";
  }

  @Override
  public List<String> titles() {
    return titles;
  }

  @Override
  public void close() throws IOException {
    releasePages();
    reader.close();
  }

  /** Before Parquet 1.14 pages cannot be closed, and their buffers are left to the collector. */
  private void releasePages() throws IOException {
    Object pages = held;
    held = null;
    if (pages instanceof AutoCloseable closeable) {
      try {
        closeable.close();
      } catch (Exception e) {
        throw new IOException(e);
      }
    }
  }

  private record Source(Storage storage, DataFile file) implements InputFile {
    @Override
    public long getLength() {
      return file.length();
    }

    @Override
    public SeekableInputStream newStream() throws IOException {
      FSDataInputStream in = storage.open(file.path());
      InputStream inPieces =
          new FilterInputStream(in) {
            @Override
            public int read(byte[] into, int from, int length) throws IOException {
              return super.read(into, from, Math.min(length, READ_BYTES));
            }
          };
      return new DelegatingSeekableInputStream(inPieces) {
        @Override
        public long getPos() throws IOException {
          return in.getPos();
        }

        @Override
        public void seek(long position) throws IOException {
          in.seek(position);
        }
      };
    }

    @Override
    public String toString() {
      return file.name();
    }
  }
}
