package org.wimpscope.jobs.format;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.arrow.ArrowFormat;
import org.wimpscope.jobs.format.delimited.DelimitedBatches;
import org.wimpscope.jobs.format.delimited.HepDataBlocks;
import org.wimpscope.jobs.format.hdf5.Hdf5Format;
import org.wimpscope.jobs.format.jsonlines.JsonLinesBatches;
import org.wimpscope.jobs.format.npy.NpyFormat;
import org.wimpscope.jobs.format.npy.Npz;
import org.wimpscope.jobs.format.orc.OrcFormat;
import org.wimpscope.jobs.format.parquet.ParquetFormat;
import org.wimpscope.jobs.format.root.RootFormat;
import org.wimpscope.jobs.format.text.Lines;
import org.wimpscope.jobs.format.text.Packing;
import org.wimpscope.jobs.format.text.TextFile;
import org.wimpscope.jobs.format.text.TextSample;
import org.wimpscope.jobs.format.xlsx.Workbook;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.FileFormat;
import org.wimpscope.jobs.table.Part;

/** Opens a file in whichever format it has. */
public final class Formats {
  /** A file that none of these recognises is text. */
  private static final List<FileFormat> BINARY =
      List.of(
          new ParquetFormat(),
          new OrcFormat(),
          new NpyFormat(),
          new RootFormat(),
          new ArrowFormat(),
          new Hdf5Format());

  private Formats() {}

  /** Works on an open table. */
  @FunctionalInterface
  public interface Action<T> {
    T apply(BatchReader table) throws IOException;
  }

  /**
   * Opens a part, acts on it and closes it. Null if it holds no table; damage is the input's fault.
   */
  public static <T> @Nullable T read(
      Storage storage, Part part, List<Column> columns, Conventions conventions, Action<T> action) {
    try (BatchReader table = open(storage, part, columns, conventions)) {
      return table == null ? null : action.apply(table);
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw InputException.unreadable(part.path(), e);
    } catch (NoClassDefFoundError e) {
      throw new InputException(
          Storage.display(part.path())
              + ": needs a codec that is not installed ("
              + e.getMessage()
              + "); give its jar with --jars, or write the file with zstd or Snappy",
          e);
    }
  }

  /** Tells the format by the file's first bytes. Null if the file holds no table at all. */
  private static @Nullable BatchReader open(
      Storage storage, Part part, List<Column> columns, Conventions conventions)
      throws IOException {
    byte[] head = storage.read(part.path(), 16);
    String magic = new String(head, StandardCharsets.ISO_8859_1);
    for (FileFormat format : BINARY) {
      if (format.recognises(part.path(), magic)) {
        return format.open(storage, part, columns, conventions);
      }
    }
    BatchReader arrays =
        magic.startsWith("PK\3\4") ? Npz.open(storage, part, columns, conventions) : null;
    if (arrays != null) {
      return arrays;
    }
    Packing sheet =
        magic.startsWith("PK\3\4")
            ? Workbook.sheetOf(storage, part.file(), conventions.dataset())
            : null;
    Packing packing =
        sheet != null ? sheet : Packing.of(storage, part.file(), magic, conventions.dataset());
    packing =
        packing != null
            ? packing
            : HepDataBlocks.of(storage, part.file(), magic, columns, conventions.dataset());
    if (packing != null && part.start() > 0) {
      return null;
    }
    TextFile text = new TextFile(storage, part.path(), head, packing);
    TextSample sample = TextSample.of(text);
    if (sample.lines().isEmpty() || (part.start() > 0 && !text.isSplittable())) {
      return null;
    }
    return sample.isJson()
        ? JsonLinesBatches.open(text, part, sample, columns, conventions)
        : DelimitedBatches.open(
            text,
            part,
            sample,
            columns,
            conventions,
            sheet == null ? conventions.delimiter() : Conventions.Delimiter.COMMA);
  }

  /**
   * The number of lines that start before a byte offset, to turn a part's lines into the file's.
   */
  public static long linesBefore(Storage storage, String path, long offset) {
    if (offset == 0) {
      return 0;
    }
    try (Lines lines = new TextFile(storage, path, storage.read(path, 16), null).lines(0, offset)) {
      long count = 0;
      while (lines.next()) {
        count++;
      }
      return count;
    } catch (IOException e) {
      throw InputException.unreadable(path, e);
    }
  }
}
