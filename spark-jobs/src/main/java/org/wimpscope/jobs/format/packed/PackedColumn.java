package org.wimpscope.jobs.format.packed;

/** One column of a file. */
public sealed interface PackedColumn {
  String title();

  /**
   * Its cells are at an offset within records that are a stride apart. Columns may share their
   * blocks.
   */
  record Supported(String title, long rows, CellType type, int offset, int stride, Blocks blocks)
      implements PackedColumn {}

  /**
   * One that does no harm unless it is asked for. The reason says what it holds, and what to do.
   */
  record Unsupported(String title, String reason) implements PackedColumn {}
}
