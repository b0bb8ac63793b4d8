package org.wimpscope.jobs.format.npy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.PackedBatches;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Zip;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/**
 * NumPy's .npz: its lists are the columns of one table, and each other array is a table of its own.
 */
public final class Npz {
  private static final String ENDING = ".npy";
  private static final String LISTS = "/";

  private final Zip zip;

  private Npz(Zip zip) {
    this.zip = zip;
  }

  /** Null if the zip archive holds anything else. */
  public static @Nullable BatchReader open(
      Storage storage, Part part, List<Column> wanted, Conventions conventions) throws IOException {
    Zip zip = new Zip(storage, part.file());
    BatchReader reader = null;
    try {
      if (!zip.names().isEmpty() && zip.names().stream().allMatch(name -> name.endsWith(ENDING))) {
        PackedFormat.Table table =
            Refusal.guarded(
                "it", () -> new Npz(zip).describe(part.path(), wanted, conventions.dataset()));
        reader = new PackedBatches(table, part, wanted, conventions, zip);
      }
      return reader;
    } finally {
      if (reader == null) {
        zip.close();
      }
    }
  }

  private PackedFormat.Table describe(String path, List<Column> wanted, @Nullable String dataset)
      throws IOException {
    Map<String, List<PackedColumn>> tables = new TreeMap<>();
    Map<String, List<PackedColumn>> lists = new LinkedHashMap<>();
    for (String entry : zip.names()) {
      String name = entry.substring(0, entry.length() - ENDING.length());
      try (InputStream in = zip.open(entry, () -> {})) {
        NpyArray array = NpyArray.read(in, zip.size(entry));
        List<PackedColumn> columns =
            array.columns((start, rows, stride) -> new Sequence(entry, start, rows, stride));
        (array.isList() ? lists : tables)
            .put(name, array.isList() ? List.of(columns.get(0).titled(name)) : columns);
      } catch (Refusal refusal) {
        lists.put(
            name,
            List.of(new PackedColumn.Unsupported(name, String.valueOf(refusal.getMessage()))));
      }
    }
    if (dataset != null && lists.containsKey(dataset)) {
      tables.putAll(lists);
    } else if (!lists.isEmpty()) {
      tables.put(LISTS, lists.values().stream().flatMap(List::stream).toList());
    }
    Set<String> likely = new TreeSet<>(tables.keySet());
    likely.removeIf(
        name ->
            wanted.isEmpty()
                || requireNonNull(tables.get(name)).stream()
                    .map(PackedColumn::title)
                    .noneMatch(wanted.get(0)::isCalled));
    String name =
        Choices.one(
            path, "table", dataset != null || likely.isEmpty() ? tables.keySet() : likely, dataset);
    return new PackedFormat.Table(
        "NumPy, " + (name.equals(LISTS) ? "the lists" : InputException.quote(name)) + " of an npz",
        requireNonNull(tables.get(name)));
  }

  /** An entry can be read only from its start. A part asks for its rows in order. */
  private final class Sequence implements Blocks {
    private final String entry;
    private final long start;
    private final long rows;
    private final int stride;
    private @Nullable InputStream in;
    private long position;

    Sequence(String entry, long start, long rows, int stride) {
      this.entry = entry;
      this.start = start;
      this.rows = rows;
      this.stride = stride;
    }

    @Override
    public Block holding(long row) throws IOException {
      InputStream bytes = in == null ? zip.open(entry, () -> {}) : in;
      in = bytes;
      int count = (int) Math.min(Math.max(1, (1 << 20) / stride), rows - row);
      IOUtils.skipFully(bytes, start + row * stride - position);
      byte[] cells = bytes.readNBytes(count * stride);
      position = start + (row + count) * stride;
      if (row + count == rows) {
        // The checksum is compared at the end.
        bytes.transferTo(OutputStream.nullOutputStream());
      }
      return new Block(cells, row, row + count);
    }
  }
}
