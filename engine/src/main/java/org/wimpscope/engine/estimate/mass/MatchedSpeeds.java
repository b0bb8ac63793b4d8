package org.wimpscope.engine.estimate.mass;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.summary.Cells;

/** The statistic z(m) of some detectors' spectra, and the test of whether a mass fits at all. */
final class MatchedSpeeds {
  /** Powers of the speed that each target may differ by in the test of the fit. */
  private static final int SHAPES_A_TARGET = 3;

  private final List<RecoilSpectrum> spectra;
  private final Interval[] ranges;
  private final double[] reach;
  private final double events;
  private final int resolution;
  private final SpeedTable reused;

  MatchedSpeeds(List<RecoilSpectrum> spectra) {
    this.spectra = spectra;
    ranges = new Interval[spectra.size()];
    reach = new double[spectra.size()];
    double total = 0;
    for (int k = 0; k < ranges.length; k++) {
      RecoilSpectrum spectrum = spectra.get(k);
      Interval known = spectrum.acceptance().known();
      reach[k] = spectrum.signalEnd(known);
      // Beyond the signal a background adds only noise, and the weight v² makes the most of it.
      ranges[k] = spectrum.hasBackground() ? new Interval(known.low(), reach[k]) : known;
      total += spectrum.events(known.low(), known.high());
    }
    events = total;
    // The bias of binning falls as 1/bins², the error as 1/√N: this keeps their ratio small.
    resolution = (int) Math.max(24, Math.min(Cells.COUNT, 6 * Math.pow(events, 0.25)));
    reused = new SpeedTable(spectra, ranges, reach, resolution);
  }

  double events() {
    return events;
  }

  List<RecoilSpectrum> spectra() {
    return spectra;
  }

  /** True if two detectors reach down to speeds that a WIMP of this mass could have. */
  boolean canSee(double mass) {
    return IntStream.range(0, ranges.length)
            .filter(
                k ->
                    spectra.get(k).nucleus().alpha(mass) * ranges[k].low() < 2 * Fineness.TOP_SPEED)
            .count()
        >= 2;
  }

  SpeedTable table(double mass) {
    return new SpeedTable(spectra, ranges, reach, resolution).at(mass);
  }

  /** A fit asks some sixty times, so one table serves them all. */
  synchronized double z(double mass) {
    return reused.at(mass).z();
  }

  /** A score test of further shapes in v, less the one combination that the mass can absorb. */
  Outcome<ChiSquared> goodnessOfFit(double mass) {
    SpeedTable table = table(mass);
    SpeedTable shifted = table(mass * (1 + Math.min(0.3, 10 / Math.sqrt(events))));
    if (Double.isNaN(table.z()) || Double.isNaN(shifted.z())) {
      return Outcome.unavailable("too few shared speeds to test the fit");
    }
    List<double[]> shapes = shapes(table);
    double[][] covariance = new double[shapes.size()][shapes.size()];
    for (int a = 0; a < shapes.size(); a++) {
      for (int b = 0; b <= a; b++) {
        covariance[a][b] = table.covariance(shapes.get(a), shapes.get(b));
      }
    }
    Cholesky factors = new Cholesky(covariance);
    double[] here = factors.whiten(shapes.stream().mapToDouble(table::score).toArray());
    double[] there = factors.whiten(shapes(shifted).stream().mapToDouble(shifted::score).toArray());
    double[] drift = Vectors.tabulate(here.length, i -> there[i] - here[i]);
    double absorbed = Math.pow(Vectors.dot(drift, here), 2) / Vectors.dot(drift, drift);
    return ChiSquared.of(Math.max(0, Vectors.dot(here, here) - absorbed), factors.rank() - 1);
  }

  private List<double[]> shapes(SpeedTable table) {
    double[] masses = spectra.stream().mapToDouble(each -> each.nucleus().mass()).toArray();
    List<double[]> shapes = new ArrayList<>();
    for (double target : Arrays.stream(masses).distinct().skip(1).toArray()) {
      for (int power = 1; power <= SHAPES_A_TARGET; power++) {
        shapes.add(table.project(table.rankShape(k -> masses[k] == target, power)));
      }
    }
    return shapes;
  }
}
