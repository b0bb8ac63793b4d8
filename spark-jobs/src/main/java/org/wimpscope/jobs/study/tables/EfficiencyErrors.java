package org.wimpscope.jobs.study.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.TableBins;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;

/**
 * The independent errors of a measured efficiency's rows, as nuisance parameters. In a long table,
 * neighbours share a parameter, which has the error of their mean.
 */
final class EfficiencyErrors {
  /** Each parameter costs two more spectra for every mass. */
  private static final int MOST = 12;

  private EfficiencyErrors() {}

  /** The parameters are called after the table and their first energy. */
  static List<Uncertainty.Anchored> of(Curve efficiency, Curve errors, String table) {
    TableBins bins = TableBins.of(efficiency);
    double[] places = bins.places();
    int[] rows = IntStream.range(0, places.length).filter(i -> errors.at(places[i]) > 0).toArray();
    // Rows of a large relative error, as at the turn-on, stay apart.
    double[] below =
        Vectors.cumulative(
            Arrays.stream(rows)
                .mapToDouble(
                    i -> errors.at(places[i]) / (efficiency.at(places[i]) + errors.at(places[i])))
                .toArray());
    IntUnaryOperator group =
        j -> rows.length <= MOST ? j : (int) (MOST * below[j] / below[rows.length]);
    List<Uncertainty.Anchored> parameters = new ArrayList<>();
    for (int from = 0, to = 1; from < rows.length; to++) {
      if (to == rows.length || group.applyAsInt(to) > group.applyAsInt(from)) {
        String name = table + " at " + Digits.of(places[rows[from]], 6) + " keV";
        parameters.add(
            parameter(efficiency, errors, bins, Arrays.copyOfRange(rows, from, to), name));
        from = to;
      }
    }
    return parameters;
  }

  /** It goes as far as the rows' mean stays a probability. */
  private static Uncertainty.Anchored parameter(
      Curve efficiency, Curve errors, TableBins bins, int[] rows, String name) {
    double[] x = efficiency.x();
    double[] shifts =
        Vectors.tabulate(
            x.length,
            i ->
                Arrays.binarySearch(rows, bins.binOf(x[i])) >= 0
                    ? errors.y()[i] / Math.sqrt(rows.length)
                    : 0);
    double level = Vectors.dot(shifts, efficiency.y()) / Vectors.sum(shifts);
    double error = Vectors.dot(shifts, shifts) / Vectors.sum(shifts);
    List<Double> anchors =
        Stream.of(
                Math.max(-Anchors.BOUND, -level / error) + 0.0,
                0.0,
                Math.min(Anchors.BOUND, (1 - level) / error))
            .filter(t -> t == 0 || Math.abs(t) > 1e-6)
            .distinct()
            .toList();
    return new Uncertainty.Anchored(
        efficiency,
        Nuisance.of(name, 1),
        anchors,
        anchors.stream()
            .map(
                t ->
                    t == 0
                        ? efficiency
                        : new Curve(
                            x,
                            Vectors.tabulate(
                                x.length,
                                i -> Math.max(0, Math.min(1, efficiency.y()[i] + t * shifts[i])))))
            .toList());
  }
}
