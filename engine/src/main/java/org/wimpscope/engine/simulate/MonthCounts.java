package org.wimpscope.engine.simulate;

import static java.util.Objects.requireNonNull;

import java.time.YearMonth;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.math.Binomial;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Summary;

/** Shares the events of a {@link CountGenerator}'s coarse cells out over the months. */
public final class MonthCounts {
  /** The expected events by coarse cell. */
  private final SortedMap<YearMonth, double[]> means = new TreeMap<>();

  /** The detector must record energies. */
  public MonthCounts(EventModel model) {
    SliceSums.forEach(
        model,
        MonthCounts::coarse,
        (slice, events) ->
            means.merge(Times.month(slice.period().start()), events, MathArrays::ebeAdd));
  }

  private static double[] coarse(double[] cells) {
    double[] sums = new double[cells.length / Summary.COARSE];
    for (int cell = 0; cell < cells.length; cell++) {
      sums[cell / Summary.COARSE] += cells[cell];
    }
    return sums;
  }

  public void addTo(Summary summary, UniformRandomProvider random) {
    double[] left = coarse(summary.cellCounts());
    double[] sofar = new double[left.length];
    List<YearMonth> months = List.copyOf(means.keySet());
    double[][] shares = new double[months.size()][];
    // Each month takes its share of what the later ones have left.
    for (int m = 0; m < shares.length; m++) {
      double[] own = requireNonNull(means.get(months.get(m)));
      Vectors.addScaled(sofar, 1, own);
      shares[m] =
          Vectors.tabulate(own.length, cell -> sofar[cell] > 0 ? own[cell] / sofar[cell] : 1);
    }
    for (int m = shares.length - 1; m >= 0; m--) {
      for (int cell = 0; cell < left.length; cell++) {
        long count = Binomial.draw((long) left[cell], shares[m][cell], random);
        summary.addMonth(months.get(m), cell, count);
        left[cell] -= (double) count;
      }
    }
  }
}
