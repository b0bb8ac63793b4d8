package org.wimpscope.jobs.format.hdf5;

import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.CompactDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.HdfFilterException;
import io.jhdf.object.datatype.BitField;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.StringData;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Batch;

/** Describes HDF5 datasets as packed columns. jhdf finds and unpacks the chunks. */
final class Hdf5Columns {
  /** Texts of any length can only be read all at once. */
  private static final int MAX_TEXTS = 5_000_000;

  private static final String NO_CELL =
      "does not hold one number, flag or text a row; write the value that you need as a column of"
          + " its own";

  private Hdf5Columns() {}

  /** A dataset as one column, with the unit that its attributes name. */
  static PackedColumn whole(FileBytes file, String name, Dataset dataset) {
    Attribute attribute =
        dataset.getAttributes().getOrDefault("units", dataset.getAttributes().get("unit"));
    String title =
        attribute != null && attribute.getData() instanceof String unit && !unit.isBlank()
            ? name + " [" + unit + "]"
            : name;
    long[] shape = dataset.getDimensionsAsLong();
    if (shape.length == 1 && dataset.isVariableLength() && dataset.getJavaType() == String.class) {
      return texts(title, dataset);
    }
    CellType type = shape.length == 1 ? typeOf(dataset.getDataType()) : null;
    return type == null
        ? new PackedColumn.Unsupported(title, NO_CELL)
        : new PackedColumn.Supported(title, shape[0], type, 0, type.size(), blocks(file, dataset));
  }

  /** The members of a dataset of records, or else the dataset itself. */
  static List<PackedColumn> within(FileBytes file, Dataset dataset) {
    long[] shape = dataset.getDimensionsAsLong();
    if (shape.length != 1 || !(dataset.getDataType() instanceof CompoundDataType records)) {
      return List.of(whole(file, dataset.getName(), dataset));
    }
    Blocks shared = blocks(file, dataset);
    List<PackedColumn> columns = new ArrayList<>();
    for (CompoundDataType.CompoundDataMember member : records.getMembers()) {
      CellType type = typeOf(member.getDataType());
      columns.add(
          type == null
              ? new PackedColumn.Unsupported(
                  member.getName(), NO_CELL + ", and texts in records with a fixed length")
              : new PackedColumn.Supported(
                  member.getName(), shape[0], type, member.getOffset(), records.getSize(), shared));
    }
    return columns;
  }

  private static @Nullable CellType typeOf(DataType type) {
    int size = type.getSize();
    if (type instanceof FloatingPoint number) {
      return CellType.of(CellType.Kind.FLOAT, size, number.getByteOrder());
    }
    if (type instanceof FixedPoint number && number.getBitPrecision() == Byte.SIZE * size) {
      return CellType.of(
          number.isSigned() ? CellType.Kind.SIGNED : CellType.Kind.UNSIGNED,
          size,
          number.getByteOrder());
    }
    if (type instanceof EnumDataType names) {
      // This is how h5py writes a flag. Other names are read as their numbers.
      return names.getEnumMapping().equals(Map.of(0, "FALSE", 1, "TRUE"))
          ? CellType.of(CellType.Kind.FLAG, size, ByteOrder.LITTLE_ENDIAN)
          : typeOf(names.getBaseType());
    }
    return type instanceof StringData
        ? CellType.of(CellType.Kind.TEXT, size, ByteOrder.LITTLE_ENDIAN)
        : type instanceof BitField && size == 1
            ? CellType.of(CellType.Kind.FLAG, 1, ByteOrder.LITTLE_ENDIAN)
            : null;
  }

  private static Blocks blocks(FileBytes file, Dataset dataset) {
    long rows = dataset.getDimensionsAsLong()[0];
    int stride = dataset.getDataType().getSize();
    return row -> {
      if (stride > Blocks.MAX_BYTES) {
        throw new IOException("a record exceeds the limit of 256 MB");
      }
      if (dataset instanceof ChunkedDataset chunked) {
        return chunk(chunked, row, rows, stride);
      }
      if (dataset instanceof ContiguousDataset plain && plain.getDataAddress() >= 0) {
        return Blocks.inFile(
                file,
                dataset.getHdfFile().getUserBlockSize() + plain.getDataAddress(),
                rows,
                stride)
            .holding(row);
      }
      if (dataset instanceof CompactDataset small) {
        ByteBuffer buffer = small.getDataBuffer().duplicate().rewind();
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        return new Blocks.Block(bytes, 0, rows);
      }
      throw new IOException(
          InputException.quote(dataset.getPath())
              + " was never written, or lies in other files; copy it into this one with h5py");
    };
  }

  private static Blocks.Block chunk(ChunkedDataset dataset, long row, long rows, int stride)
      throws IOException {
    int size = dataset.getChunkDimensions()[0];
    if ((long) size * stride > Blocks.MAX_BYTES || rows > Integer.MAX_VALUE) {
      throw new IOException(
          InputException.quote(dataset.getPath())
              + " exceeds the limit of 256 MB a chunk, or of 2³¹ rows; split it, or rechunk it with"
              + " h5repack");
    }
    long first = row - row % size;
    try {
      return new Blocks.Block(
          dataset.getDecompressedChunk(new int[] {(int) first}),
          first,
          Math.min(rows, first + size));
    } catch (HdfException e) {
      Throwable cause = e;
      while (cause.getCause() != null && !(cause instanceof HdfFilterException)) {
        cause = cause.getCause();
      }
      throw new IOException(
          "a chunk of "
              + InputException.quote(dataset.getPath())
              + " cannot be unpacked ("
              + cause.getMessage()
              + "); if its filter is unknown, convert the file with h5repack -f GZIP=4",
          e);
    }
  }

  private static PackedColumn texts(String title, Dataset dataset) {
    long rows = dataset.getDimensionsAsLong()[0];
    if (rows > MAX_TEXTS) {
      return new PackedColumn.Unsupported(
          title,
          "holds more than the limit of "
              + MAX_TEXTS
              + " texts of varying length; give them a fixed length");
    }
    int width = 256;
    Lazy<String[]> all = new Lazy<>(() -> (String[]) dataset.getData());
    return new PackedColumn.Supported(
        title,
        rows,
        new CellType(CellType.Kind.TEXT, width, ByteOrder.LITTLE_ENDIAN, 1),
        0,
        width,
        row -> {
          int count = (int) Math.min(Batch.CAPACITY, rows - row);
          byte[] block = new byte[count * width];
          for (int i = 0; i < count; i++) {
            byte[] text = all.get()[(int) row + i].getBytes(StandardCharsets.UTF_8);
            if (text.length > width) {
              throw new IOException(
                  "a text in "
                      + InputException.quote(title)
                      + " exceeds the limit of "
                      + width
                      + " bytes");
            }
            System.arraycopy(text, 0, block, i * width, text.length);
          }
          return new Blocks.Block(block, row, row + count);
        });
  }
}
