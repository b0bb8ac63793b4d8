package org.wimpscope.jobs.table;

import java.io.Closeable;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

  /** The places from 0 of the columns that it reads. */
  default BitSet placesRead() {
    BitSet places = new BitSet();
    batch().present().forEach(column -> places.set(column.place()));
    return places;
  }

  /** The titles of all others that have one. */
  default List<String> unreadTitles() {
    BitSet read = placesRead();
    List<String> titles = titles();
    return IntStream.range(0, titles.size())
        .filter(place -> !read.get(place) && !titles.get(place).isEmpty())
        .mapToObj(titles::get)
        .toList();
  }

  /** The format, and how each wanted column is read. */
  default String describe() {
    return format()
        + batch().present().stream()
            .map(column -> "; " + column.describe())
            .collect(Collectors.joining());
  }

  /** The first good rows of the batch, as they were understood. */
  default String firstRows(int most) {
    Batch batch = batch();
    return IntStream.range(0, batch.rows())
        .filter(row -> batch.problem(row) == null)
        .limit(most)
        .mapToObj(
            row ->
                batch.present().stream()
                    .map(column -> column.show(row))
                    .collect(Collectors.joining(", ")))
        .collect(Collectors.joining(" | "));
  }

  /** A remark on what was read that is no error, or null. */
  default @Nullable String note() {
    return null;
  }
}
