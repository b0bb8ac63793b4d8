package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;

import io.jhdf.exceptions.UnsupportedHdfException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * HDF5: a group of one-dimensional datasets, one dataset of records or numbers, or a frame of
 * pandas.
 */
public final class Hdf5Format implements PackedFormat {
  /** Without `dataset`, so many groups are searched for a table. */
  private static final int MAX_GROUPS = 2000;

  private static final Pattern NO_EVENTS =
      Pattern.compile("(?i)(.*[^a-z])?(calib|config|setting|param|meta|efficienc).*");

  /** One that a file holds, by the names of its columns. */
  private record Candidate(List<String> titles, long rows) {
    boolean has(Column column) {
      return titles.stream().anyMatch(column::isCalled);
    }
  }

  /**
   * A signature that follows a user block is not looked for, so such a file is told by its name.
   */
  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("\211HDF\r\n")
        || (path.matches("(?i).*\\.(h5|hdf5|lh5)") && !head.isEmpty());
  }

  @Override
  public Table describe(FileBytes file, String path, List<Column> wanted, Conventions conventions) {
    try {
      Hdf5Object root = new Hdf5File(file).root();
      String dataset = conventions.dataset();
      Table spectrum = new Hdf5Templates().asTable(file, path, dataset);
      if (spectrum != null) {
        return spectrum;
      }
      Hdf5Object table = dataset == null ? null : root.find(dataset);
      if (table == null) {
        table =
            requireNonNull(
                root.find(Choices.one(path, "table", likely(tables(root), wanted), dataset)));
      }
      Hdf5Object parent = table.parent();
      Hdf5Object frame = table.isDataset() && table.name().equals("table") ? parent : table;
      String words = "HDF5, " + InputException.quote("/" + table.path);
      if (PandasFrame.isOne(frame)) {
        return new Table(words + " of pandas", PandasFrame.columns(frame, wanted));
      }
      return table.isDataset()
          ? new Table(words, Hdf5Columns.within(new Hdf5Array(table), parent, conventions), true)
          : new Table(words, columns(table, wanted, conventions));
    } catch (UnsupportedHdfException e) {
      throw new Refusal(
          "uses a part of HDF5 that is not supported ("
              + e.getMessage()
              + "); rewrite it with h5repack");
    }
  }

  /** A column may also be named by its path below the group. */
  private static List<PackedColumn> columns(
      Hdf5Object group, List<Column> wanted, Conventions conventions) {
    Stream<String> own =
        group.links().keySet().stream().sorted(Comparator.comparing(name -> !isHard(group, name)));
    Stream<String> deeper =
        wanted.stream()
            .map(Column::chosen)
            .filter(Objects::nonNull)
            .map(Column.Choice::name)
            .filter(name -> name.contains("/"));
    List<PackedColumn> columns = new ArrayList<>();
    for (String name : Stream.concat(own, deeper.distinct()).toList()) {
      try {
        Hdf5Object child = group.find(name);
        Hdf5Array array = array(child);
        if (array != null) {
          columns.add(Hdf5Columns.whole(name, array, group, conventions));
        } else if (child != null
            && isOnlyMatch(name, group, wanted)
            && Hdf5Columns.holdsLists(child)) {
          columns.add(Hdf5Columns.lists(name));
        }
      } catch (Refusal refusal) {
        columns.add(new PackedColumn.Unsupported(name, String.valueOf(refusal.getMessage())));
      }
    }
    return columns;
  }

  /** If lists of energies went unlisted, a lone column beside them would pass for the energy. */
  private static boolean isOnlyMatch(String name, Hdf5Object group, List<Column> wanted) {
    return !wanted.isEmpty()
        && wanted.get(0).isCalled(name)
        && group.links().keySet().stream().filter(wanted.get(0)::isCalled).count() <= 1;
  }

  private static boolean isHard(Hdf5Object group, String name) {
    return requireNonNull(group.links().get(name)).address() != Hdf5File.NOWHERE;
  }

  /** Null unless it is a dataset with rows. */
  private static @Nullable Hdf5Array array(@Nullable Hdf5Object object) {
    Hdf5Array array = object != null && object.isDataset() ? new Hdf5Array(object) : null;
    return array != null && array.axes() > 0 ? array : null;
  }

  /** By path. */
  private static Map<String, Candidate> tables(Hdf5Object root) {
    Map<String, Candidate> found = new TreeMap<>();
    Set<Long> seen = new HashSet<>();
    Deque<Hdf5Object> open = new ArrayDeque<>(List.of(root));
    while (!open.isEmpty()) {
      Hdf5Object group = open.remove();
      if (seen.size() == MAX_GROUPS) {
        throw new Refusal(
            "has more than " + MAX_GROUPS + " groups to search; name the table with `dataset`");
      }
      if (seen.add(group.address)) {
        search(group, found, open);
      }
    }
    return found;
  }

  private static void search(
      Hdf5Object group, Map<String, Candidate> found, Deque<Hdf5Object> open) {
    String path = group.path.isEmpty() ? "/" : group.path;
    if (PandasFrame.isOne(group)) {
      found.put(path, candidate(group));
      return;
    }
    List<String> titles = new ArrayList<>();
    List<Hdf5Array> plain = new ArrayList<>();
    for (String name : group.links().keySet()) {
      Hdf5Object child = isHard(group, name) ? group.find(name) : null;
      Hdf5Array array = array(child);
      if (child != null && !child.isDataset()) {
        open.add(child);
      } else if (array != null && array.type instanceof Hdf5Type.Records records) {
        found.put(
            array.object.path,
            new Candidate(
                records.members().stream().map(Hdf5Type.Member::name).toList(), array.rows()));
      } else if (array != null || child == null) {
        titles.add(name);
        Optional.ofNullable(array).ifPresent(plain::add);
      }
    }
    if (titles.size() == 1 && plain.size() == 1 && plain.get(0).axes() == 2) {
      found.put(plain.get(0).object.path, new Candidate(titles, plain.get(0).rows()));
    } else if (!titles.isEmpty()) {
      // Links alone make a table too, but the data's own place is the likelier one.
      found.put(
          path, new Candidate(titles, plain.stream().mapToLong(Hdf5Array::rows).max().orElse(-1)));
    }
  }

  private static Candidate candidate(Hdf5Object frame) {
    try {
      List<PackedColumn> columns = PandasFrame.columns(frame, List.of());
      return new Candidate(
          columns.stream().map(PackedColumn::title).toList(),
          columns.get(0) instanceof PackedColumn.Supported index ? index.rows() : 0);
    } catch (Refusal saidWhenItIsChosen) {
      return new Candidate(List.of(), 0);
    }
  }

  /**
   * Those that have the first wanted column by name, or all if none has. A table of energies beside
   * a longer one is doubtful if it lacks the times that the other has, or is named like settings.
   */
  private static Set<String> likely(Map<String, Candidate> all, List<Column> wanted) {
    Map<String, Candidate> likely = new TreeMap<>(all);
    likely.values().removeIf(each -> wanted.isEmpty() || !each.has(wanted.get(0)));
    if (likely.isEmpty()) {
      likely.putAll(all);
    }
    if (likely.values().stream().anyMatch(each -> each.rows >= 0)) {
      likely.values().removeIf(each -> each.rows < 0);
    }
    if (likely.size() != 1 || wanted.size() < 2 || wanted.get(1).kind() != Column.Kind.TIME) {
      return likely.keySet();
    }
    String path = likely.keySet().iterator().next();
    Candidate only = requireNonNull(likely.get(path));
    all.forEach(
        (name, other) -> {
          if (other.rows > only.rows
              && (NO_EVENTS.matcher(path).matches()
                  || (other.has(wanted.get(1)) && !only.has(wanted.get(1))))) {
            likely.put(name, other);
          }
        });
    return likely.keySet();
  }
}
