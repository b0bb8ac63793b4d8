package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.CompoundDataType;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;

/** HDF5: a group of one-dimensional datasets, or one dataset of records or numbers. */
public final class Hdf5Format implements PackedFormat {
  /** Without `dataset`, so many groups are searched for a table. */
  private static final int MAX_GROUPS = 2000;

  /**
   * A signature that follows a user block is not looked for, so such a file is told by its name.
   */
  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("\211HDF\r\n")
        || (path.matches("(?i).*\\.(h5|hdf5|lh5)") && !head.isEmpty());
  }

  @Override
  public Table describe(
      FileBytes file, String path, List<Column> wanted, @Nullable String dataset) {
    HdfFile root = new HdfFile(file, URI.create("file:///table.h5"));
    Node table = dataset == null ? null : find(root, dataset);
    if (table == null) {
      Map<String, Node> tables = tables(root, wanted);
      table = requireNonNull(tables.get(Choices.one(path, "table", tables.keySet(), dataset)));
    }
    List<PackedColumn> columns = new ArrayList<>();
    if (table instanceof Group group) {
      datasets(group).forEach((name, each) -> columns.add(Hdf5Columns.whole(file, name, each)));
      // A column may be named by its path below the group.
      wanted.stream()
          .map(Column::chosen)
          .filter(Objects::nonNull)
          .map(Column.Choice::name)
          .distinct()
          .forEach(
              name -> {
                if (name.contains("/") && find(group, name) instanceof Dataset deeper) {
                  columns.add(Hdf5Columns.whole(file, name, deeper));
                }
              });
    } else if (table instanceof Dataset one) {
      columns.addAll(Hdf5Columns.within(file, one));
    }
    return new Table("HDF5, " + InputException.quote(table.getPath()), columns);
  }

  /** Null if there is none, or if it lies in another file. */
  private static @Nullable Node find(Group group, String path) {
    Node node = group;
    for (String name : path.split("/", -1)) {
      node =
          name.isEmpty()
              ? node
              : node instanceof Group parent ? parent.getChildren().get(name) : null;
    }
    return node == null || node.isLink() ? null : node;
  }

  private static Map<String, Dataset> datasets(Group group) {
    Map<String, Dataset> found = new TreeMap<>();
    group
        .getChildren()
        .forEach(
            (name, node) -> {
              if (node instanceof Dataset each && !each.isScalar()) {
                found.put(name, each);
              }
            });
    return found;
  }

  /** By path. Where some have the first wanted column by name, only those. */
  private static Map<String, Node> tables(Group root, List<Column> wanted) {
    Map<String, Node> all = new TreeMap<>();
    Map<String, Node> likely = new TreeMap<>();
    BiConsumer<Node, Stream<String>> offer =
        (node, titles) -> {
          String path = node.getPath().replaceAll("^/(?=.)|(?<=.)/$", "");
          all.put(path, node);
          if (!wanted.isEmpty() && titles.anyMatch(wanted.get(0)::isCalled)) {
            likely.put(path, node);
          }
        };
    Deque<Group> open = new ArrayDeque<>(List.of(root));
    for (int seen = 0; !open.isEmpty(); seen++) {
      if (seen == MAX_GROUPS) {
        throw new HdfException(
            "it has more than " + MAX_GROUPS + " groups to search; name the table with `dataset`");
      }
      Group group = open.remove();
      group.getChildren().values().stream()
          .filter(Group.class::isInstance)
          .forEach(node -> open.add((Group) node));
      List<String> plain = new ArrayList<>();
      datasets(group)
          .forEach(
              (name, each) -> {
                if (each.getDataType() instanceof CompoundDataType records) {
                  offer.accept(
                      each,
                      records.getMembers().stream()
                          .map(CompoundDataType.CompoundDataMember::getName));
                } else {
                  plain.add(name);
                }
              });
      if (!plain.isEmpty()) {
        offer.accept(group, plain.stream());
      }
    }
    return likely.isEmpty() ? all : likely;
  }
}
