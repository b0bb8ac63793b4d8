package org.wimpscope.jobs.report;

import java.util.List;

/** Something that page.js draws. A plot or a table links to the CSV file with its numbers. */
public sealed interface Figure
    permits Plot, Listing, Figure.Matrix, Figure.PullMap, Figure.Plane, Figure.Notes, Figure.Stack {
  /** Correlations from −1 to 1, with the same ticks on both axes. */
  record Matrix(String title, String csv, String axis, double[] ticks, double[][] matrix)
      implements Figure {}

  /** Each patch holds its ends in x and in y, the events that it expects, and those that it has. */
  record Plane(String title, String csv, Plot.Axis x, Plot.Axis y, double[][] patches)
      implements Figure {}

  /** Standard deviations by row and column; NaN where there is none. */
  record PullMap(
      String title,
      String csv,
      List<String> rows,
      List<String> months,
      double[][] pulls,
      boolean wide)
      implements Figure {}

  /** Sentences in a list. */
  record Notes(String title, List<String> notes) implements Figure {}

  /** Small figures, one above the other. */
  record Stack(List<Figure> stack) implements Figure {}
}
