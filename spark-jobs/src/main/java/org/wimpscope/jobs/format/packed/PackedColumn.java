package org.wimpscope.jobs.format.packed;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.wimpscope.jobs.table.Heading;

/** One column of a file. */
public sealed interface PackedColumn {
  String title();

  default PackedColumn titled(String other) {
    return this instanceof Supported own
        ? new Supported(other, own.rows, own.type, own.offset, own.stride, own.blocks)
        : new Unsupported(other, ((Unsupported) this).reason);
  }

  /** The column that is described, or the reason why it cannot be read. */
  static PackedColumn orRefused(String title, Supplier<PackedColumn> description) {
    try {
      return description.get();
    } catch (Refusal refusal) {
      return new Unsupported(title, String.valueOf(refusal.getMessage()));
    }
  }

  /**
   * Its cells are at an offset within records that are a stride apart. Columns may share their
   * blocks.
   */
  record Supported(String title, long rows, CellType type, int offset, int stride, Blocks blocks)
      implements PackedColumn {
    /** One that has its blocks to itself. */
    public Supported(String title, long rows, CellType type, Blocks blocks) {
      this(title, rows, type, 0, type.size(), blocks);
    }
  }

  /**
   * One that does no harm unless it is asked for. The reason says what it holds, and what to do.
   */
  record Unsupported(String title, String reason) implements PackedColumn {}

  static PackedColumn of(String title, double[] values) {
    return new Supported(
        title, values.length, CellType.DOUBLE, row -> Blocks.Block.ofNumbers(0, values));
  }

  /** A histogram's `low`, `high` and contents. The edges take their unit from its axis's title. */
  static List<PackedColumn> ofBins(
      String axisTitle, double[] edges, String title, double[] contents) {
    Heading axis = Heading.of(axisTitle);
    String unit =
        axis.unit().isEmpty() && axis.isUncalibrated()
            ? axis.words().get(axis.words().size() - 1)
            : axis.wholeUnitOfQuantity();
    String in = unit.isEmpty() ? "" : " [" + unit + "]";
    return List.of(
        of("low" + in, Arrays.copyOf(edges, edges.length - 1)),
        of("high" + in, Arrays.copyOfRange(edges, 1, edges.length)),
        of(title, contents));
  }
}
