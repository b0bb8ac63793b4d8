package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.table.Conventions;

/** Describes HDF5 datasets as packed columns. */
final class Hdf5Columns {
  private static final String NO_CELL =
      "does not hold one number, flag or text a row; write the value that you need as a column of"
          + " its own";

  private static final String ENTRIES = "flattened_data";
  private static final String ENDS = "cumulative_length";

  /** A wider matrix is no table. */
  private static final int MAX_WIDTH = 1000;

  private Hdf5Columns() {}

  /** A dataset of one value a row, as its own attributes and its group's describe it. */
  static PackedColumn whole(
      String name, Hdf5Array array, Hdf5Object group, Conventions conventions) {
    return PackedColumn.orRefused(
        name,
        () ->
            array.axes() > 2 || array.width() != 1
                ? new PackedColumn.Unsupported(name, NO_CELL)
                : isOfLists(array)
                    ? lists(name)
                    : new ColumnAttributes(array.object, group, conventions)
                        .applied(cells(name, array, 0, array.type, 0), List.of()));
  }

  static PackedColumn lists(String name) {
    return new PackedColumn.Unsupported(
        name,
        "holds a list for each event, as LH5's VectorOfVectors does, and its entries are no events;"
            + " write each event's sum, or the entry that you need, as a column of its own");
  }

  /** True for the group in which LH5 keeps the entries of all lists, and where each list ends. */
  static boolean holdsLists(Hdf5Object group) {
    return group.links().containsKey(ENTRIES) && group.links().containsKey(ENDS);
  }

  /** Lists of one entry each are a plain column. */
  private static boolean isOfLists(Hdf5Array array) {
    Hdf5Object object = array.object;
    Hdf5Object group = object.name().equals(ENTRIES) ? object.parent() : null;
    if (group == null || !holdsLists(group)) {
      return false;
    }
    Hdf5Array ends = new Hdf5Array(requireNonNull(group.find(ENDS)));
    if (ends.rows() != array.rows() || !(ends.type instanceof Hdf5Type.Cell cell)) {
      return true;
    }
    byte[] all = ends.whole();
    return IntStream.range(0, (int) ends.rows())
        .anyMatch(row -> cell.type().number(all, row * cell.size()) != row + 1);
  }

  /** The members of a dataset of records, the columns of a matrix, or else the dataset itself. */
  static List<PackedColumn> within(Hdf5Array array, Hdf5Object group, Conventions conventions) {
    if (array.axes() == 2 && array.width() > 1 && array.width() <= MAX_WIDTH) {
      ColumnAttributes attributes = new ColumnAttributes(array.object, group, conventions);
      return IntStream.range(0, (int) array.width())
          .mapToObj(
              column ->
                  PackedColumn.orRefused(
                      "",
                      () -> attributes.applied(cells("", array, column, array.type, 0), List.of())))
          .toList();
    }
    if (array.axes() != 1 || !(array.type instanceof Hdf5Type.Records records)) {
      return List.of(whole(array.object.name(), array, group, conventions));
    }
    ColumnAttributes attributes = new ColumnAttributes(null, array.object, conventions);
    List<Hdf5Type.Member> members = flat(records, "", 0);
    List<String> names = members.stream().map(Hdf5Type.Member::name).toList();
    return members.stream()
        .map(
            each ->
                PackedColumn.orRefused(
                    each.name(),
                    () ->
                        attributes.applied(
                            cells(each.name(), array, 0, each.type(), each.offset()), names)))
        .toList();
  }

  private static List<Hdf5Type.Member> flat(Hdf5Type.Records records, String prefix, int offset) {
    return records.members().stream()
        .flatMap(
            each ->
                each.type() instanceof Hdf5Type.Records inner
                    ? flat(inner, prefix + each.name() + ".", offset + each.offset()).stream()
                    : Stream.of(
                        new Hdf5Type.Member(
                            prefix + each.name(), offset + each.offset(), each.type())))
        .toList();
  }

  /** The values of some type that stand at an offset in each cell of one column. */
  static PackedColumn.Supported cells(
      String title, Hdf5Array array, int column, Hdf5Type type, int offset) {
    if (type instanceof Hdf5Type.Several several && several.count() == 1) {
      return cells(title, array, column, several.each(), offset);
    }
    if (type instanceof Hdf5Type.Other other) {
      throw new Refusal(
          "holds " + other.words() + ", which are not supported; convert it with astype");
    }
    if (!(type instanceof Hdf5Type.Cell
        || (type instanceof Hdf5Type.Varying varying && varying.isText()))) {
      throw new Refusal(NO_CELL);
    }
    Hdf5Array.Strip strip = array.strip(column);
    int first = strip.offset() + offset;
    if (type instanceof Hdf5Type.Cell cell) {
      return new PackedColumn.Supported(
          title, array.rows(), cell.type(), first, strip.stride(), strip.blocks());
    }
    return new PackedColumn.Supported(
        title,
        array.rows(),
        CellType.VARYING_TEXT,
        row -> {
          Blocks.Block cells = strip.blocks().holding(row);
          List<byte[]> texts = new ArrayList<>();
          long bytes = 0;
          for (int i = 0; i < cells.end() - cells.first(); i++) {
            texts.add(array.object.file.varying(cells.bytes(), first + i * strip.stride()));
            bytes = Blocks.limited(bytes + texts.get(i).length);
          }
          return Blocks.Block.ofTexts(cells.first(), texts);
        });
  }
}
