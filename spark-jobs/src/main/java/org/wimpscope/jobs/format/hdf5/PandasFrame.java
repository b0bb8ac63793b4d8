package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Header;

/** A DataFrame or Series as to_hdf writes it. Its columns are packed in blocks of one type each. */
final class PandasFrame {
  private static final String UNNAMED = "index";

  private final Hdf5Object group;
  private final List<PackedColumn> columns = new ArrayList<>();

  private PandasFrame(Hdf5Object group) {
    this.group = group;
  }

  static boolean isOne(Hdf5Object group) {
    return group.attributes().containsKey("pandas_type");
  }

  /** The index comes first. */
  static List<PackedColumn> columns(Hdf5Object group, List<Column> wanted) {
    PandasFrame frame = new PandasFrame(group);
    String kind = group.text("pandas_type");
    switch (kind) {
      case "frame" -> frame.addFixedFrame();
      case "series" -> {
        frame.addFixedIndex("index");
        frame.addFixedBlock(List.of(name(group, "values")), frame.array("values"));
      }
      case "frame_table", "series_table" -> frame.addTable();
      default ->
          throw new Refusal(
              "holds pandas' " + InputException.quote(kind) + ", which is not supported");
    }
    List<PackedColumn> all = frame.columns;
    if (all.get(0) instanceof PackedColumn.Supported index
        && index.type().meaning() instanceof Meaning.Instants) {
      String title =
          Header.withTimeIndex(all.stream().map(PackedColumn::title).toList(), 0, wanted).get(0);
      all.set(0, index.titled(title));
    }
    return all;
  }

  private Hdf5Array array(String path) {
    return new Hdf5Array(requireNonNull(group.find(path)));
  }

  private static @Nullable Object unpickled(Hdf5Object object, String attribute) {
    Hdf5Attribute found = object.attributes().get(attribute);
    return found == null ? null : found.unpickled();
  }

  private static String name(Hdf5Object object, String otherwise) {
    return Objects.toString(unpickled(object, "name"), otherwise);
  }

  private void add(String title, String type, Supplier<PackedColumn.Supported> cells) {
    add(title, () -> Meaning.ofNumpy(type), cells);
  }

  private void add(
      String title, Supplier<@Nullable Meaning> meaning, Supplier<PackedColumn.Supported> cells) {
    columns.add(
        PackedColumn.orRefused(
            title,
            () -> {
              PackedColumn.Supported plain = cells.get();
              Meaning found = meaning.get();
              return found == null
                  ? plain
                  : new PackedColumn.Supported(
                      title,
                      plain.rows(),
                      plain.type().with(found),
                      plain.offset(),
                      plain.stride(),
                      plain.blocks());
            }));
  }

  private void addFixedFrame() {
    if (!group.text("axis0_variety").equals("regular")) {
      throw new Refusal("has columns with several levels of names; give each one name");
    }
    addFixedIndex("axis1");
    for (int block = 0; group.links().containsKey("block" + block + "_items"); block++) {
      Hdf5Array names = array("block" + block + "_items");
      addFixedBlock(names.texts(names.type, 0), array("block" + block + "_values"));
    }
  }

  private void addFixedIndex(String axis) {
    if (group.links().containsKey(axis)) {
      Hdf5Array index = array(axis);
      addFixedBlock(List.of(name(index.object, UNNAMED)), index);
    }
    for (int level = 0; group.links().containsKey(axis + "_level" + level); level++) {
      Hdf5Array values = array(axis + "_level" + level);
      Hdf5Array codes = array(axis + "_label" + level);
      String title = name(values.object, UNNAMED + level);
      add(title, () -> coded(values), () -> Hdf5Columns.cells(title, codes, 0, codes.type, 0));
    }
  }

  /** A level of an index may have as many values as there are rows. */
  private static Meaning coded(Hdf5Array values) {
    if (!(values.type instanceof Hdf5Type.Cell cell && cell.type().isNumber())) {
      return Meaning.categories(values.texts(values.type, 0));
    }
    Meaning meaning =
        requireNonNullElse(Meaning.ofNumpy(values.object.text("kind")), Meaning.PLAIN);
    byte[] all = values.whole();
    return (column, row, code) -> {
      if (code < 0 || code >= all.length / cell.size()) {
        column.setMissing(row);
      } else if (cell.type().kind() == CellType.Kind.FLOAT) {
        meaning.setNumber(column, row, cell.type().number(all, (int) code * cell.size()));
      } else {
        meaning.setInteger(column, row, cell.type().integer(all, (int) code * cell.size()));
      }
    };
  }

  private void addFixedBlock(List<String> names, Hdf5Array values) {
    Lazy<List<?>> objects = new Lazy<>(() -> objects(values));
    String type =
        values.object.text(values.object.attributes().containsKey("kind") ? "kind" : "value_type");
    for (int c = 0; c < names.size(); c++) {
      int column = c;
      String title = names.get(c);
      add(
          title,
          type,
          () -> {
            if (values.object.attributes().containsKey("shape")) {
              // An empty array is written as one cell, with its true shape beside it.
              return new PackedColumn.Supported(
                  title, 0, CellType.DOUBLE, row -> Blocks.Block.ofNumbers(0, new double[0]));
            }
            if (values.type instanceof Hdf5Type.Varying) {
              return pickled(title, objects, column, names.size());
            }
            Checks.require(
                values.axes() <= 2 && values.width() == names.size(),
                "a block does not fit its names");
            return Hdf5Columns.cells(title, values, column, values.type, 0);
          });
    }
  }

  /** Texts are one pickled array, whose state ends with its cells row by row. */
  private static List<?> objects(Hdf5Array values) {
    Object array = Pickle.read(values.object.file.varying(values.whole(), 0));
    if (array instanceof Pickle.Opaque known
        && known.state instanceof Object[] state
        && state[state.length - 1] instanceof List<?> cells) {
      return cells;
    }
    throw new Refusal("holds pickled objects; save the frame with format='table'");
  }

  private PackedColumn.Supported pickled(
      String title, Lazy<List<?>> objects, int column, int width) {
    int rows =
        columns.isEmpty() || !(columns.get(0) instanceof PackedColumn.Supported index)
            ? objects.get().size() / width
            : Math.toIntExact(index.rows());
    return new PackedColumn.Supported(
        title,
        rows,
        CellType.VARYING_TEXT,
        row -> {
          Checks.require(
              objects.get().size() == (long) rows * width, "a block does not fit its index");
          return Blocks.Block.ofTexts(
              0,
              IntStream.range(0, rows)
                  .mapToObj(i -> text(objects.get().get(i * width + column)))
                  .toList());
        });
  }

  private static byte[] text(@Nullable Object cell) {
    if (cell == null || cell.equals(Double.NaN)) {
      return new byte[0];
    }
    if (!(cell instanceof String
        || cell instanceof Number
        || cell instanceof Boolean
        || cell instanceof byte[])) {
      throw new Refusal(
          "holds pickled objects other than texts and numbers; convert it with astype");
    }
    return cell instanceof byte[] bytes ? bytes : cell.toString().getBytes(StandardCharsets.UTF_8);
  }

  private void addTable() {
    Hdf5Array table = array("table");
    for (Hdf5Type.Member member : ((Hdf5Type.Records) table.type).members()) {
      Object kind = unpickled(table.object, member.name() + "_kind");
      List<?> names = kind instanceof List<?> listed ? listed : List.of(indexName(member.name()));
      String type =
          kind instanceof String word ? word : table.object.text(member.name() + "_dtype");
      Hdf5Type each =
          member.type() instanceof Hdf5Type.Several several ? several.each() : member.type();
      boolean isCategory = table.object.text(member.name() + "_meta").equals("category");
      boolean isText = each instanceof Hdf5Type.Cell cell && !cell.type().isNumber();
      for (int c = 0; c < names.size(); c++) {
        String title = String.valueOf(names.get(c));
        int offset = member.offset() + c * each.size();
        add(
            title,
            () -> isCategory ? categories(member.name()) : isText ? texts() : Meaning.ofNumpy(type),
            () -> Hdf5Columns.cells(title, table, 0, each, offset));
      }
    }
  }

  /** A table spells a missing text as its nan_rep. */
  private Meaning texts() {
    return Meaning.textsExcept(Objects.toString(unpickled(group, "nan_rep"), "nan"));
  }

  private String indexName(String field) {
    return unpickled(group, "info") instanceof Map<?, ?> info
            && info.get(field) instanceof Map<?, ?> own
        ? Objects.toString(own.get("index_name"), field)
        : field;
  }

  private Meaning categories(String field) {
    Hdf5Object stored = group.find("meta/" + field + "/meta/table");
    if (stored == null) {
      return Meaning.categories(List.of());
    }
    Hdf5Array values = new Hdf5Array(stored);
    Hdf5Type.Member member = ((Hdf5Type.Records) values.type).members().get(1);
    return Meaning.categories(values.texts(member.type(), member.offset()));
  }
}
