package org.wimpscope.engine.detector;

import java.util.List;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Morphing;

/**
 * The {@link Morphing} of a table. It stands apart, since {@link CellTable} is a supported class.
 */
public final class Morphings {
  private Morphings() {}

  public static Morphing of(CellTable table) {
    List<Anchors> anchors =
        table.variations().stream().map(each -> Anchors.straight(each.anchors())).toList();
    return table.grid().isEmpty() ? Morphing.apart(anchors) : new Morphing(List.of(anchors));
  }
}
