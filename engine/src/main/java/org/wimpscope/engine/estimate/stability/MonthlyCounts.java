package org.wimpscope.engine.estimate.stability;

import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.estimate.modulation.Trend;
import org.wimpscope.engine.math.Vectors;

/**
 * One detector's events in each calendar month that has live time.
 *
 * @param spectra by month and bin of energy
 * @param energies in keV, of bins that are fine enough to show a gain; else empty
 * @param trend the least that the rate may do
 */
public record MonthlyCounts(
    Detector detector,
    List<YearMonth> months,
    TimeBins times,
    double[][] spectra,
    double[] energies,
    Trend trend) {
  double[] counts() {
    return Arrays.stream(spectra).mapToDouble(Vectors::sum).toArray();
  }

  double[] spectrum() {
    double[] sum = new double[spectra[0].length];
    Arrays.stream(spectra).forEach(each -> Vectors.addScaled(sum, 1, each));
    return sum;
  }

  MonthlyCounts without(int month) {
    List<YearMonth> others = new ArrayList<>(months);
    others.remove(month);
    return new MonthlyCounts(
        detector,
        others,
        times.without(month),
        IntStream.range(0, spectra.length)
            .filter(m -> m != month)
            .mapToObj(m -> spectra[m])
            .toArray(double[][]::new),
        energies,
        trend);
  }
}
