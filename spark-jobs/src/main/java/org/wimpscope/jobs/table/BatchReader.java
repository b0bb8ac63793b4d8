package org.wimpscope.jobs.table;

import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;

/** Reads the wanted columns of one part of a file, batch by batch. */
public interface BatchReader extends Closeable {
  /** Decides from a block's extremes whether it can be left unread. */
  @FunctionalInterface
  interface BlockFilter {
    /** Row 0 of the batch holds each column's minimum, row 1 its maximum; no cell is null. */
    boolean skips(Batch extremes, long rows);
  }

  /** The batch that {@link #next} fills; its columns are known from the start. */
  Batch batch();

  /** False at the end. */
  boolean next(BlockFilter filter) throws IOException;

  /** The format, in words. */
  String format();

  /** The titles of all the file's columns; empty ones if it has no header. */
  List<String> titles();

  /** The format, and how each wanted column is read. */
  default String describe() {
    return format()
        + batch().present().stream()
            .map(column -> "; " + column.describe())
            .collect(Collectors.joining());
  }

  /** A remark on what was read that is no error, or null. */
  default @Nullable String note() {
    return null;
  }

  /** Works on an open table. */
  @FunctionalInterface
  interface Action<T> {
    T apply(BatchReader table) throws IOException;
  }

  /**
   * Opens a part, acts on it and closes it. Null if it holds no table; damage is the input's fault.
   */
  static <T> @Nullable T read(
      Storage storage, Part part, List<Column> columns, Conventions conventions, Action<T> action) {
    try (BatchReader table = open(storage, part, columns, conventions)) {
      return table == null ? null : action.apply(table);
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw InputException.unreadable(part.path(), e);
    }
  }

  /** Tells the format by the file's first bytes. Null if the file holds no table at all. */
  private static @Nullable BatchReader open(
      Storage storage, Part part, List<Column> columns, Conventions conventions)
      throws IOException {
    byte[] head = storage.read(part.path(), 16);
    String magic = new String(head, StandardCharsets.ISO_8859_1);
    if (magic.startsWith("PAR1")) {
      return ParquetBatches.open(storage, part, columns, conventions);
    }
    if (magic.startsWith("ORC")
        && (part.path().endsWith(".orc") || magic.chars().anyMatch(c -> c < '\t'))) {
      return OrcBatches.open(storage, part, columns, conventions);
    }
    TextFile text = new TextFile(storage, part.path(), head);
    TextSample sample = TextSample.of(text);
    if (sample.lines().isEmpty() || (part.start() > 0 && !text.isSplittable())) {
      return null;
    }
    return sample.isJson()
        ? JsonLinesBatches.open(text, part, sample, columns, conventions)
        : DelimitedBatches.open(text, part, sample, columns, conventions);
  }

  /**
   * The number of lines that start before a byte offset, to turn a part's lines into the file's.
   */
  static long linesBefore(Storage storage, String path, long offset) {
    if (offset == 0) {
      return 0;
    }
    try (Lines lines = new TextFile(storage, path, storage.read(path, 16)).lines(0, offset)) {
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
