package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** A tree, an RNTuple, a histogram or a graph among the directories of a ROOT file. */
public final class RootFormat implements PackedFormat {
  /** How the format of a list of entries starts. */
  public static final String TREE = "ROOT, tree ";

  static final String TREES = "TTree|TNtupleD?|.*RNTuple";
  private static final String GRAPHS = "TGraph((Asymm)?Errors)?";

  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("root\0");
  }

  @Override
  public Table describe(FileBytes file, String path, List<Column> wanted, Conventions conventions)
      throws IOException {
    Directories directories = new Directories(file);
    String dataset =
        conventions.dataset() == null ? null : conventions.dataset().replaceFirst("^/", "");
    Map<String, Key> all = directories.of(".*");
    Map<String, Key> tables = directories.of(TREES);
    String kind = tables.isEmpty() ? "tree, histogram or graph" : "tree";
    if (tables.isEmpty()) {
      tables = directories.of("TH1[CSILFD]|" + GRAPHS);
    }
    String name =
        dataset != null && all.containsKey(dataset)
            ? dataset
            : Choices.one(path, kind, tables.keySet(), dataset);
    Key key = requireNonNull(all.get(name));
    String quoted = InputException.quote(name);
    if (key.type().endsWith("RNTuple")) {
      return new Table(TREE + quoted + ", an RNTuple", new NtupleReader(file, key).columns(), true);
    }
    if (key.type().matches(TREES)) {
      TreeReader tree = new TreeReader(file, directories, key, wanted);
      List<PackedColumn> columns = tree.columns();
      return new Table(TREE + quoted + tree.leftOut(), columns, true);
    }
    if (key.type().matches("TH1[CSILFD]")) {
      return RootHistogram.read(Cursor.in(file, key), key.type())
          .table("ROOT, histogram " + quoted);
    }
    if (key.type().matches(GRAPHS)) {
      return new Table(
          "ROOT, graph " + quoted, RootGraph.columns(Cursor.in(file, key), key.type()));
    }
    throw InputException.in(
        path,
        quoted
            + " is a "
            + InputException.quote(key.type())
            + ", but a table must be a TTree, an RNTuple, a TH1 or a TGraph");
  }
}
