package org.wimpscope.jobs.format.root;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;

/** The points of a TGraph, under the titles of its axes. Its errors are not read. */
final class RootGraph {
  private RootGraph() {}

  static List<PackedColumn> columns(Cursor at, String type) {
    if (!type.equals("TGraph")) {
      at.enter();
    }
    if (at.enter().version() < 4) {
      throw new Refusal("holds a graph of ROOT 3 or older; rewrite it with ROOT 6");
    }
    List<String> parts = List.of((at.named().title() + ";;").split(";", -1));
    // Its styles of line, fill and marker.
    IntStream.range(0, 3).forEach(i -> at.skipObject());
    int count = at.bytes.getInt();
    List<double[]> values =
        Stream.generate(() -> at.values(at.bytes.get() == 0 ? 0 : count, CellType.DOUBLE))
            .limit(2)
            .toList();
    at.pointer(0);
    Cursor.Item frame = at.pointer(0);
    List<String> drawn =
        frame == null ? List.of("", "") : RootHistogram.read(at.to(frame), frame.type()).titles();
    List<String> titles =
        IntStream.range(0, 2)
            .mapToObj(
                i -> RootHistogram.plain(drawn.get(i).isBlank() ? parts.get(i + 1) : drawn.get(i)))
            .toList();
    boolean isBare = String.join("", titles).isEmpty();
    return IntStream.range(0, 2)
        .mapToObj(
            i ->
                PackedColumn.of(
                    isBare || !titles.get(i).isEmpty() ? titles.get(i) : List.of("x", "y").get(i),
                    values.get(i)))
        .toList();
  }
}
