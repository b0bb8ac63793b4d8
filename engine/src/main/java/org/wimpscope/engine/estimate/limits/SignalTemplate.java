package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorChannel;

/**
 * What one detector would record of a {@link Hypothesis} at unit strength.
 *
 * @param cells per kg and day, in the order of the {@link Morphing} and by cell
 * @param inSteps the same by bin of time and energy; null if the likelihood is in energy alone
 */
record SignalTemplate(
    SearchedDetector detector, double[][] cells, double @Nullable [][] inSteps, double events) {
  SignalTemplate(SearchedDetector detector, double[][] cells) {
    this(detector, cells, null);
  }

  SignalTemplate(SearchedDetector detector, double[][] cells, double @Nullable [][] inSteps) {
    this(detector, cells, inSteps, detector.signalKgDays() * Vectors.sum(detector.bin(cells[0])));
  }

  /** The relative uncertainty of its size. */
  double sizeError() {
    return Math.sqrt(
        detector.channel().onSignal().stream()
            .mapToDouble(each -> each.slope() * each.slope())
            .sum());
  }

  /** How many parameters change its shape. */
  int systematics() {
    return detector.systematics().parameters().size();
  }

  /** The events in the data's own bins. */
  double[] inDataBins() {
    return Vectors.times(detector.inDataBins(cells[0]), detector.signalKgDays());
  }

  /** The same with one of those parameters, if it has so many, off by some standard deviations. */
  double[] inDataBins(int systematic, double sigmas) {
    List<Parameter> parameters = detector.systematics().parameters();
    double[] values =
        Vectors.tabulate(
            parameters.size(), p -> p == systematic ? parameters.get(p).clamp(sigmas) : 0);
    double[] rates = detector.systematics().morphing().at(values, i -> cells[i]);
    return Vectors.times(detector.inDataBins(rates), detector.signalKgDays());
  }

  SignalTemplate ranked() {
    return new SignalTemplate(detector.rankedFor(cells[0]), cells);
  }

  /** With the detector's backgrounds, given the events in all detectors at unit strength. */
  SampleChannel channel(double perStrength) {
    DetectorChannel channel = detector.channel();
    double[][] binned =
        inSteps != null
            ? inSteps
            : Arrays.stream(cells).map(detector::bin).toArray(double[][]::new);
    return detector.withMasks(
        channel.with(
            new Sample(
                perStrength > 0 ? detector.signalKgDays() / perStrength : 0,
                List.of(Sample.Factor.of(Profile.SIGNAL)),
                Interpolated.of(
                    detector.systematics().parameters(),
                    detector.systematics().morphing(),
                    binned))));
  }

  static double events(List<SignalTemplate> some) {
    return some.stream().mapToDouble(SignalTemplate::events).sum();
  }
}
