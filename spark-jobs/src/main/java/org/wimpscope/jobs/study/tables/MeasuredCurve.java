package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.TableBins;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.table.Column;

/**
 * A curve as a table holds it.
 *
 * @param errors at the same points; null if it has none
 */
public record MeasuredCurve(CurveKind kind, Curve values, @Nullable Curve errors) {
  /** In the project's own units. */
  public String csv() {
    List<Column> columns = kind.columns();
    StringBuilder csv =
        new StringBuilder(
            columns.get(0).role()
                + ","
                + columns.get(1).role()
                + (errors == null ? "\n" : ",error\n"));
    for (int i = 0; i < values.x().length; i++) {
      csv.append(values.x()[i])
          .append(',')
          .append(values.y()[i])
          .append(errors == null ? "" : "," + errors.y()[i])
          .append('\n');
    }
    return csv.toString();
  }

  /** Another measurement of an efficiency, with the same errors. */
  public MeasuredCurve drawn(UniformRandomProvider random) {
    Curve sizes = requireNonNull(errors);
    TableBins rows = TableBins.of(values);
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    double[] deviates = Vectors.tabulate(rows.places().length, row -> normal.sample());
    double[] x = values.x();
    return new MeasuredCurve(
        kind,
        new Curve(
            x,
            Vectors.tabulate(
                x.length,
                i ->
                    Math.max(
                        0,
                        Math.min(1, values.y()[i] + sizes.y()[i] * deviates[rows.binOf(x[i])])))),
        errors);
  }
}
