package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNullElse;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.filter.PipelineFilterWithData;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.IOException;
import java.lang.reflect.Array;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;

/**
 * A histogram in the layout of XENONnT and alea: edges in /bins/0, /bins/1 and so on, and the
 * content of each bin in /templates/NAME, with the last axis running fastest.
 *
 * @param names of the axes; empty where the file gives none
 */
public record Hdf5Template(
    String dataset, List<String> names, List<double[]> edges, double[] values) {
  /** Deflate and shuffle. */
  private static final Set<Integer> FILTERS = Set.of(1, 2);

  @FunctionalInterface
  private interface Action<T> {
    T apply(Group bins, Group templates) throws IOException;
  }

  public static boolean isHdf5(Storage storage, DataFile file) {
    try {
      return new Hdf5Format()
          .recognises(
              file.path(), new String(storage.read(file.path(), 16), StandardCharsets.ISO_8859_1));
    } catch (IOException e) {
      throw InputException.unreadable(file.path(), e);
    }
  }

  /** Null if the file has another layout. */
  private static <T> @Nullable T open(Storage storage, DataFile file, Action<T> action) {
    try (FileBytes bytes = new FileBytes(storage, file)) {
      Map<String, Node> top = new HdfFile(bytes, URI.create("file:///template.h5")).getChildren();
      return top.get("bins") instanceof Group bins
              && top.get("templates") instanceof Group templates
          ? action.apply(bins, templates)
          : null;
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw InputException.unreadable(file.path(), e);
    }
  }

  /** Those of the templates in a file; none if it has another format or layout. */
  public static List<String> datasets(Storage storage, DataFile file) {
    return requireNonNullElse(
        isHdf5(storage, file)
            ? open(
                storage,
                file,
                (bins, templates) -> List.copyOf(new TreeSet<>(templates.getChildren().keySet())))
            : null,
        List.of());
  }

  /** The name may be null if the file holds only one. */
  public static Hdf5Template read(Storage storage, DataFile file, @Nullable String name) {
    Hdf5Template found =
        open(storage, file, (bins, templates) -> read(file.path(), bins, templates, name));
    if (found == null) {
      throw InputException.in(
          file.path(),
          "a template needs its edges in /bins/0, /bins/1 and so on, and its content in"
              + " /templates/NAME");
    }
    return found;
  }

  private static Hdf5Template read(
      String path, Group bins, Group templates, @Nullable String wanted) {
    String name =
        Choices.one(
            path,
            "template",
            new TreeSet<>(templates.getChildren().keySet()),
            wanted == null ? null : wanted.replaceFirst("^/?templates/", ""));
    if (!(templates.getChildren().get(name) instanceof Dataset content)) {
      throw InputException.in(
          path, InputException.quote(name) + " is a link or a group, and no array of numbers");
    }
    List<String> names = new ArrayList<>();
    List<double[]> edges = new ArrayList<>();
    for (int size : content.getDimensions()) {
      if (!(bins.getChildren().get(Integer.toString(edges.size())) instanceof Dataset axis)
          || axis.getSize() != size + 1) {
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
      Attribute title = axis.getAttributes().get("name");
      names.add(title != null && title.getData() instanceof String text ? text : "");
      edges.add(numbers(path, axis, true));
    }
    return new Hdf5Template(name, names, edges, numbers(path, content, false));
  }

  /** An edge in single precision stands for the shortest decimal that rounds to it. */
  private static double[] numbers(String path, Dataset dataset, boolean areEdges) {
    String name = InputException.quote(dataset.getPath());
    if (dataset.isScalar()
        || dataset.isEmpty()
        || dataset.getSize() > Observables.MAX_CELLS + 1
        || !(dataset.getDataType() instanceof FloatingPoint
            || dataset.getDataType() instanceof FixedPoint)) {
      throw InputException.in(
          path, name + " must be an array of 1 to " + Observables.MAX_CELLS + " numbers");
    }
    for (PipelineFilterWithData filter : dataset.getFilters()) {
      if (!FILTERS.contains(filter.getId())) {
        throw InputException.in(
            path,
            name
                + " has the filter "
                + InputException.quote(filter.getName())
                + "; write templates plain, or with gzip");
      }
    }
    Object flat = dataset.getDataFlat();
    return Vectors.tabulate(
        Array.getLength(flat),
        i ->
            areEdges
                ? Double.parseDouble(Array.get(flat, i).toString())
                : ((Number) Array.get(flat, i)).doubleValue());
  }
}
