package org.wimpscope.jobs.study.tables;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;

/** The edges of a table's bins, from its rows in rising order. Columns are given by their index. */
public record BinEdges(WholeTable table, List<WholeTable.Row> rows) {
  /** Edges and centres that were rounded may be off by this share of a bin's width. */
  private static final double ROUNDING = 0.02;

  private double at(int row, int column) {
    return rows.get(row).numbers()[column];
  }

  public double[] ofEnds(int low, int high) {
    return adjoining(i -> at(i, low), i -> at(i, high));
  }

  private double[] adjoining(IntToDoubleFunction low, IntToDoubleFunction high) {
    double[] edges = new double[rows.size() + 1];
    for (int i = 0; i < rows.size(); i++) {
      double width = high.applyAsDouble(i) - low.applyAsDouble(i);
      if (!(width > 0) || (i > 0 && Math.abs(low.applyAsDouble(i) - edges[i]) > ROUNDING * width)) {
        throw table.error(
            rows.get(i),
            "each bin must have a width, and start where the one below ends; if the table holds"
                + " several spectra, choose one with `cuts`");
      }
      edges[i] = low.applyAsDouble(i);
      edges[i + 1] = high.applyAsDouble(i);
    }
    return edges;
  }

  /** Bins adjoin, and that shows whether a width is whole or half, and in eV, keV or MeV. */
  public double[] ofWidths(int centre, int width) {
    checkTwo();
    double needed = (at(1, centre) - at(0, centre)) / (at(0, width) + at(1, width));
    double reach =
        DoubleStream.of(1, 1e-3, 1e3)
            .flatMap(unit -> DoubleStream.of(unit / 2, unit))
            .filter(each -> Math.abs(needed / each - 1) < 2 * ROUNDING)
            .findFirst()
            .orElse(0.5);
    return adjoining(
        i -> at(i, centre) - reach * at(i, width), i -> at(i, centre) + reach * at(i, width));
  }

  private void checkTwo() {
    if (rows.size() < 2) {
      throw InputException.in(
          table.file().path(),
          "centres give the bins' width only if there are two; give low and high");
    }
  }

  public double[] ofCentres(int centre) {
    checkTwo();
    double first = at(0, centre);
    double width = (at(rows.size() - 1, centre) - first) / (rows.size() - 1);
    for (int i = 0; i < rows.size(); i++) {
      if (!(Math.abs(at(i, centre) - first - i * width) < ROUNDING * width)) {
        throw table.error(
            rows.get(i),
            "the centres are not evenly spaced, so the bins' edges are unknown; give low and high");
      }
    }
    return Vectors.tabulate(rows.size() + 1, i -> first + (i - 0.5) * width);
  }
}
