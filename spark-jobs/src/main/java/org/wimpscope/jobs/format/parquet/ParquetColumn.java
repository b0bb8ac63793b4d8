package org.wimpscope.jobs.format.parquet;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;

/**
 * Decodes one column's pages into buffers. Plain doubles and timestamps without nulls are copied in
 * bulk; every other page goes value by value through the library's decoders.
 */
final class ParquetColumn {
  private static final int UNSEEN = -2;

  /** Gives each row's definition level, which is below the maximum for a null. */
  @FunctionalInterface
  private interface Levels {
    int next() throws IOException;
  }

  private final ColumnDescriptor column;
  private final ColumnBuffer[] buffers;
  private final ParquetValues values;
  private @Nullable PageReader pages;
  private @Nullable Dictionary dictionary;

  /** The label of each dictionary entry, looked up when it is first met. */
  private int[] labelOfEntry = new int[0];

  private int leftInPage;
  private @Nullable Levels levels;
  private @Nullable ValuesReader reader;
  private @Nullable ByteBuffer bulk;
  private boolean byEntry;

  /** The duration is null unless the column holds such. */
  ParquetColumn(ColumnDescriptor column, @Nullable Meaning duration, List<ColumnBuffer> buffers) {
    this.column = column;
    this.buffers = buffers.toArray(ColumnBuffer[]::new);
    values = new ParquetValues(column.getPrimitiveType(), duration);
  }

  int place() {
    return buffers[0].place();
  }

  /** Puts a row group's minimum and maximum in rows 0 and 1; false if they bound nothing. */
  boolean setExtremes(Statistics<?> statistics) {
    if (!statistics.hasNonNullValue()
        || statistics.getNumNulls() != 0
        || !(values.isOrdered() || statistics.genericGetMin().equals(statistics.genericGetMax()))) {
      return false;
    }
    for (ColumnBuffer buffer : buffers) {
      values.set(buffer, 0, statistics.genericGetMin());
      values.set(buffer, 1, statistics.genericGetMax());
    }
    return true;
  }

  void start(PageReadStore rowGroup) throws IOException {
    pages = rowGroup.getPageReader(column);
    DictionaryPage page = pages.readDictionaryPage();
    // A dictionary of texts keeps its page, whose bytes the next page would replace.
    dictionary = page == null ? null : page.getEncoding().initDictionary(column, ownCopy(page));
    boolean isLabels =
        buffers.length == 1 && buffers[0].kind() == Column.Kind.LABEL && values.isText();
    labelOfEntry = new int[dictionary != null && isLabels ? dictionary.getMaxId() + 1 : 0];
    Arrays.fill(labelOfEntry, UNSEEN);
    leftInPage = 0;
  }

  private static DictionaryPage ownCopy(DictionaryPage page) throws IOException {
    return new DictionaryPage(
        BytesInput.from(page.getBytes().toInputStream().readAllBytes()),
        page.getDictionarySize(),
        page.getEncoding());
  }

  void read(int rows) throws IOException {
    int row = 0;
    while (row < rows) {
      while (leftInPage == 0) {
        nextPage();
      }
      int end = Math.min(rows, row + leftInPage);
      if (bulk != null) {
        copyInBulk(bulk, row, end);
      } else {
        copyEach(requireNonNull(reader), row, end);
      }
      leftInPage -= end - row;
      row = end;
    }
  }

  private void copyInBulk(ByteBuffer bytes, int from, int to) {
    for (ColumnBuffer buffer : buffers) {
      if (values.isDouble()) {
        bytes.asDoubleBuffer().get(buffer.numbers(), from, to - from);
        buffer.finishNumbers(from, to);
      } else {
        bytes.asLongBuffer().get(buffer.times(), from, to - from);
        buffer.finishTimes(from, to);
      }
    }
    bytes.position(bytes.position() + Long.BYTES * (to - from));
  }

  private void copyEach(ValuesReader source, int from, int to) throws IOException {
    for (int row = from; row < to; row++) {
      if (levels != null && levels.next() < column.getMaxDefinitionLevel()) {
        for (ColumnBuffer buffer : buffers) {
          buffer.setMissing(row);
        }
      } else if (byEntry) {
        setLabel(row, source.readValueDictionaryId());
      } else {
        values.copy(source, buffers, row);
      }
    }
  }

  private void setLabel(int row, int entry) {
    int[] labels = buffers[0].labels();
    if (labelOfEntry[entry] >= 0) {
      labels[row] = labelOfEntry[entry];
    } else {
      values.set(buffers[0], row, requireNonNull(dictionary).decodeToBinary(entry));
      labelOfEntry[entry] = labels[row];
    }
  }

  private void nextPage() throws IOException {
    DataPage page = requireNonNull(pages).readPage();
    if (page == null) {
      throw new EOFException("a column ends before its row group does");
    }
    leftInPage = page.getValueCount();
    int top = column.getMaxDefinitionLevel();
    if (page instanceof DataPageV2 second) {
      levels =
          second.getNullCount() == 0
              ? null
              : new RunLengthBitPackingHybridDecoder(
                      BytesUtils.getWidthFromMaxInt(top),
                      second.getDefinitionLevels().toInputStream())
                  ::readInt;
      startValues(second.getDataEncoding(), second.getData().toInputStream());
      return;
    }
    DataPageV1 first = (DataPageV1) page;
    ByteBufferInputStream in = first.getBytes().toInputStream();
    levels = null;
    if (top > 0) {
      boolean noNulls = first.getDlEncoding() == Encoding.RLE && skipsOneRunOf(top, in);
      if (!noNulls) {
        ValuesReader decoder =
            first.getDlEncoding().getValuesReader(column, ValuesType.DEFINITION_LEVEL);
        decoder.initFromPage(leftInPage, in);
        levels = decoder::readInteger;
      }
    }
    startValues(first.getValueEncoding(), in);
  }

  /** Passes the levels if they are all the same; else leaves the stream where it was. */
  private boolean skipsOneRunOf(int level, ByteBufferInputStream in) throws IOException {
    in.mark(16);
    int length = BytesUtils.readIntLittleEndian(in);
    long start = in.position();
    int header = BytesUtils.readUnsignedVarInt(in);
    if ((header & 1) == 0 && header >>> 1 >= leftInPage && in.read() == level) {
      in.skipFully(length - (in.position() - start));
      return true;
    }
    in.reset();
    return false;
  }

  private void startValues(Encoding encoding, ByteBufferInputStream in) throws IOException {
    boolean fits =
        Arrays.stream(buffers)
            .allMatch(
                each ->
                    values.isDouble()
                        ? each.numbers().length > 0
                        : values.isMicros() && each.kind() == Column.Kind.TIME);
    if (fits && encoding == Encoding.PLAIN && levels == null) {
      bulk = in.slice(Long.BYTES * leftInPage).order(ByteOrder.LITTLE_ENDIAN);
      return;
    }
    bulk = null;
    byEntry = encoding.usesDictionary() && labelOfEntry.length > 0;

    reader =
        encoding.usesDictionary()
            ? encoding.getDictionaryBasedValuesReader(column, ValuesType.VALUES, dictionary)
            : encoding.getValuesReader(column, ValuesType.VALUES);
    reader.initFromPage(leftInPage, in);
  }
}
