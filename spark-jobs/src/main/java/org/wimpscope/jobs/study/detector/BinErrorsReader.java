package org.wimpscope.jobs.study.detector;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.detector.TableBins;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.study.tables.AnchoredTables;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Reads the statistical errors of a background's bins: from its table, or from `simulated_events`.
 *
 * @param grid null if the detector records an energy
 */
record BinErrorsReader(AnchoredTables tables, @Nullable GridReader grid) {
  /**
   * The component with any errors.
   *
   * @param table the field that names its table or template; absent if it has none
   * @param sampled its `simulated_events`
   */
  Background read(Background stated, Field table, Field sampled) {
    if (table.isAbsent()) {
      return stated;
    }
    Curve curve = stated.shape() instanceof Background.Rate rate ? rate.curve() : null;
    TableBins bins =
        curve != null
            ? TableBins.of(curve)
            : TableBins.ofCells(
                ((Background.Template) stated.shape()).table().stated()[0],
                requireNonNull(grid).grid().kept());
    double[] variances =
        curve != null ? ofCurve(curve, bins, table) : requireNonNull(grid).variances(table);
    if (!sampled.isAbsent()) {
      if (variances != null) {
        throw sampled.error("the table has errors of its own; give one or the other");
      }
      double total = curve != null ? Vectors.sum(bins.values()) : requireNonNull(grid).total(table);
      variances = Vectors.times(bins.values(), total / events(sampled));
    }
    if (variances != null && Vectors.sum(variances) == 0) {
      table.warn(
          "all its errors are 0, so it is taken as exact; if that is meant, list their column under"
              + " `ignore`");
    }
    if (variances == null || Vectors.sum(variances) == 0) {
      return stated;
    }
    Background measured = bins.withVariances(stated, variances);
    if (curve != null) {
      tables.replace(curve, ((Background.Rate) measured.shape()).curve());
    }
    return measured;
  }

  private double @Nullable [] ofCurve(Curve curve, TableBins bins, Field table) {
    Curve errors = tables.errors(curve, table, CurveKind.BACKGROUND);
    return errors == null
        ? null
        : Vectors.tabulate(
            bins.places().length, i -> Math.pow(errors.at(bins.places()[i]) * bins.width(i), 2));
  }

  static double events(Field sampled) {
    return sampled.between(StatisticalErrors.EMPTY, StatisticalErrors.EXACT);
  }
}
