package org.wimpscope.jobs.format.arrow;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.CompressionType;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.Unpacked;

/** Some rows of all columns, whose buffers lie from a place in the file on. */
record ArrowBatch(FileBytes file, RecordBatch layout, long body) {
  private static final int VIEW_BYTES = 16;

  /** A view holds a text up to this length itself. */
  private static final int SHORT_TEXT = 12;

  private byte[] buffer(int index) throws IOException {
    Checks.require(index < layout.buffersLength(), "a buffer is missing");
    Buffer where = layout.buffers(index);
    byte[] stored = file.read(body + where.offset(), Blocks.limited(where.length()));
    if (layout.compression() == null || stored.length == 0) {
      return stored;
    }
    long size = little(stored).getLong();
    InputStream packed = new ByteArrayInputStream(stored, Long.BYTES, stored.length);
    if (size == -1) {
      return packed.readAllBytes();
    }
    return layout.compression().codec() == CompressionType.ZSTD
        ? Unpacked.exactly(new ZstdCompressorInputStream(packed), Blocks.limited(size))
        : Lz4Frame.unpack(stored, Long.BYTES, Blocks.limited(size));
  }

  private static ByteBuffer little(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The buffers of long texts in the first so many views. */
  private int viewBuffers(int views) {
    try {
      return Math.toIntExact(
          IntStream.range(0, views).mapToLong(i -> layout.variadicBufferCounts(i)).sum());
    } catch (NoSuchMethodError older) {
      throw new Refusal(
          "stands after or among views of texts, which need Spark 4; cast those to strings");
    }
  }

  /** One field's cells, as the rows from a first one on. */
  Blocks.Block block(ArrowField.Kind kind, ArrowField.Place place, long first) throws IOException {
    int rows = Blocks.limited(layout.length());
    Checks.require(
        place.node() < layout.nodesLength() && layout.nodes(place.node()).length() == rows,
        "a column does not fill its batch");
    int at = place.buffer() + viewBuffers(place.views());
    byte[] values = buffer(at + 1);
    Checks.require(rows <= (long) Byte.SIZE * values.length, "a buffer is too short");
    BitSet missing = null;
    if (layout.nodes(place.node()).nullCount() > 0) {
      missing = BitSet.valueOf(buffer(at));
      missing.flip(0, rows);
    }
    Blocks.Block cells =
        switch (kind) {
          case FLAG -> Blocks.Block.ofBits(first, values, rows);
          case BINARY, TEXT, LARGE_BINARY, LARGE_TEXT ->
              new Blocks.Block(
                  buffer(at + 2),
                  first,
                  first + rows,
                  starts(little(values), rows, kind.isLargeText()),
                  null);
          case BINARY_VIEW, TEXT_VIEW ->
              Blocks.Block.ofTexts(first, viewed(little(values), rows, at + 2, missing));
          default -> new Blocks.Block(values, first, first + rows);
        };
    return new Blocks.Block(cells.bytes(), first, first + rows, cells.starts(), missing);
  }

  private static int[] starts(ByteBuffer offsets, int rows, boolean areLong) {
    return IntStream.range(0, rows == 0 ? 0 : rows + 1)
        .map(i -> Blocks.limited(areLong ? offsets.getLong(8 * i) : offsets.getInt(4 * i)))
        .toArray();
  }

  private List<byte[]> viewed(ByteBuffer views, int rows, int firstBuffer, @Nullable BitSet missing)
      throws IOException {
    Map<Integer, ByteBuffer> buffers = new HashMap<>();
    List<byte[]> texts = new ArrayList<>();
    long total = 0;
    for (int row = 0, at = 0; row < rows; row++, at += VIEW_BYTES) {
      int length = missing != null && missing.get(row) ? 0 : views.getInt(at);
      int index = views.getInt(at + 8);
      if (length > SHORT_TEXT && !buffers.containsKey(index)) {
        buffers.put(index, ByteBuffer.wrap(buffer(firstBuffer + index)));
      }
      ByteBuffer text =
          length > SHORT_TEXT
              ? requireNonNull(buffers.get(index)).slice(views.getInt(at + 12), length)
              : views.slice(at + 4, length);
      total = Blocks.limited(total + length);
      texts.add(new byte[length]);
      text.get(texts.get(row));
    }
    return texts;
  }
}
