package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorChannel;

/**
 * What one detector would record of a {@link Hypothesis} at unit strength.
 *
 * @param cells per kg and day, by anchor of the energy scale and by cell
 */
record SignalTemplate(SearchedDetector detector, double[][] cells) {
  Uncertainty uncertainty() {
    return detector.detector().response().uncertainty();
  }

  /** The events in the data's own bins, with the energy scale off by some standard deviations. */
  double[] inDataBins(double sigmas) {
    double[] rates = sigmas == 0 ? cells[cells.length / 2] : Anchors.interpolate(cells, sigmas);
    return Vectors.times(detector.inDataBins(rates), detector.signalKgDays());
  }

  double events() {
    return detector.signalKgDays() * Vectors.sum(detector.bin(cells[cells.length / 2]));
  }

  /** With the detector's backgrounds, given the events in all detectors at unit strength. */
  SampleChannel channel(double perStrength) {
    DetectorChannel channel = detector.channel();
    double[][] binned = Arrays.stream(cells).map(detector::bin).toArray(double[][]::new);
    return channel.with(
        new Sample(
            perStrength > 0 ? detector.signalKgDays() / perStrength : 0,
            List.of(Sample.Factor.of(Profile.SIGNAL)),
            Interpolated.of(channel.shapeParameters(), binned)));
  }
}
