package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.StoredTemplate;

/**
 * The layout of XENONnT and alea: edges in /bins/0, /bins/1 and so on, and contents in
 * /templates/NAME.
 */
public final class Hdf5Templates implements StoredTemplate.Format {
  @Override
  public List<String> names(FileBytes file) {
    Hdf5Object root = new Hdf5File(file).root();
    Hdf5Object templates = root.links().containsKey("bins") ? root.find("templates") : null;
    return templates == null ? List.of() : List.copyOf(templates.links().keySet());
  }

  @Override
  public StoredTemplate read(FileBytes file, String path, @Nullable String wanted) {
    List<String> all = names(file);
    if (all.isEmpty()) {
      throw InputException.in(
          path,
          "a template needs its edges in /bins/0, /bins/1 and so on, and its content in"
              + " /templates/NAME");
    }
    String name =
        Choices.one(
            path,
            "template",
            all,
            wanted == null ? null : wanted.replaceFirst("^/?templates/", ""));
    Hdf5Object root = new Hdf5File(file).root();
    Hdf5Object stored = requireNonNull(root.find("templates/" + name));
    if (!stored.isDataset()) {
      throw InputException.in(
          path, InputException.quote(name) + " is a group, and no array of numbers");
    }
    Hdf5Array content = new Hdf5Array(stored);
    List<String> names = new ArrayList<>();
    List<double[]> edges = new ArrayList<>();
    for (long size : content.shape.sizes()) {
      Hdf5Object axis = root.find("bins/" + edges.size());
      if (axis == null || !axis.isDataset() || new Hdf5Array(axis).shape.cells() != size + 1) {
        throw InputException.in(
            path,
            "the axes do not match: /bins/"
                + edges.size()
                + " must hold "
                + (size + 1)
                + " edges for the "
                + size
                + " bins of "
                + InputException.quote(name));
      }
      names.add(axis.text("name"));
      edges.add(numbers(path, new Hdf5Array(axis), true));
    }
    return new StoredTemplate(
        "HDF5, template " + InputException.quote(name),
        names,
        edges,
        numbers(path, content, false),
        null);
  }

  /** A template of one axis as a table of its bins; null if the dataset is anything else. */
  PackedFormat.@Nullable Table asTable(FileBytes file, String path, @Nullable String dataset) {
    List<String> all = names(file);
    Hdf5Object root = new Hdf5File(file).root();
    boolean isMeant =
        dataset == null
            ? !all.isEmpty() && root.links().size() == 2
            : all.contains(dataset.replaceFirst("^/?templates/", ""));
    if (!isMeant || root.find("bins/1") != null) {
      return null;
    }
    StoredTemplate template = read(file, path, dataset);
    return new PackedFormat.Table(
        template.description(),
        PackedColumn.ofBins(
            template.names().get(0), template.edges().get(0), "count", template.values()));
  }

  /** An edge in single precision stands for the shortest decimal that rounds to it. */
  private static double[] numbers(String path, Hdf5Array array, boolean areEdges) {
    String name = InputException.quote("/" + array.object.path);
    long cells = array.shape.cells();
    if (array.axes() == 0
        || cells == 0
        || cells > Observables.MAX_CELLS + 1
        || !(array.type instanceof Hdf5Type.Cell cell && cell.type().isNumber())) {
      throw InputException.in(
          path, name + " must be an array of 1 to " + Observables.MAX_CELLS + " numbers");
    }
    if (Stream.of("scale_factor", "add_offset").anyMatch(array.object.attributes()::containsKey)) {
      throw InputException.in(
          path, name + " has a scale_factor or add_offset; write a template's plain values");
    }
    byte[] all = array.whole();
    boolean isSingle = areEdges && cell.size() == 4 && cell.type().kind() == CellType.Kind.FLOAT;
    return Vectors.tabulate(
        (int) cells,
        i -> {
          double value = cell.type().number(all, i * cell.size());
          return isSingle ? Double.parseDouble(Float.toString((float) value)) : value;
        });
  }
}
