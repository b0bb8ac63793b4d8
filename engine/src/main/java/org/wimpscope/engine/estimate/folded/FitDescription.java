package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorChannel;

/**
 * Turns a fit on the finest basis into a {@link SpectrumFit}. Bins and χ² are those of that fit.
 * The detectors' own parameters are taken one step further, with the halo free in sign: pressed
 * against 0 it could only take events from a background, and would bias it low.
 */
final class FitDescription {
  /**
   * Bins are joined until they expect this many events, so that their residuals are near normal.
   */
  private static final double MIN_EXPECTED = 8;

  private final Pilot fit;
  private final Linearised around;
  private final Errors positive;
  private final Errors free;

  /** From the fit's parameters to those with a free halo. */
  private final double[] step;

  private double chi2;
  private double freedom;

  /**
   * The covariance of the parameters.
   *
   * @param withMass their change with one error of a fitted mass
   * @param ofMass the change of the counts that remains then
   */
  private record Errors(Information information, double[] withMass, double[][] ofMass) {
    static Errors of(Linearised around, double[] precisions, boolean isMassFitted) {
      Information information = around.information(precisions);
      double[] imitation = around.imitation(information, around.byMass);
      double[][] rest = around.rest(imitation, around.byMass);
      // An error beyond 1 in ln m is outside the reach of a linear propagation.
      double error =
          isMassFitted
              ? 1 / Math.sqrt(Math.max(1, -Ragged.dot(around.weighted(rest), around.byMass)))
              : 0;
      return new Errors(
          information, Vectors.times(imitation, error), Ragged.map(rest, each -> each * error));
    }

    /** At a fixed mass. */
    double variance(double[] gradient) {
      return Vectors.dot(gradient, information.solve(gradient));
    }

    double error(double[] gradient) {
      return Math.sqrt(variance(gradient) + Math.pow(Vectors.dot(gradient, withMass), 2));
    }
  }

  FitDescription(Pilot fit, boolean isMassFitted) {
    this.fit = fit;
    around = new Linearised(fit, fit.basis);
    positive = Errors.of(around, fit.curvatures, isMassFitted);
    double[] precisions = fit.model.precisions(around.ridge());
    free = Errors.of(around, precisions, isMassFitted);
    double[] gradient =
        around.jacobian.gather(
            Ragged.combine(
                fit.problem.counts(), around.expected, (count, mean) -> count / mean - 1));
    double[] stated = fit.model.stated();
    for (int i = 0; i < stated.length; i++) {
      gradient[i] -= precisions[i] * (fit.fit.values()[i] - stated[i]);
    }
    step = free.information.solve(gradient);
  }

  SpectrumFit describe() {
    Map<String, SpectrumFit.OfDetector> detectors = new LinkedHashMap<>();
    addConstraints(fit.model.shared());
    for (BinnedSpectrum each : fit.problem.detectors()) {
      detectors.put(each.spectrum.detector().name(), describe(detectors.size()));
    }
    return new SpectrumFit(detectors, ChiSquared.of(chi2, (int) Math.round(freedom)));
  }

  private void addConstraints(IntStream indices) {
    for (int i :
        indices.filter(index -> fit.model.parameters().get(index).isConstrained()).toArray()) {
      Parameter each = fit.model.parameters().get(i);
      chi2 += Math.pow((fit.fit.values()[i] - each.stated()) / each.error(), 2);
      freedom +=
          1
              - Math.pow(
                  positive.error(Vectors.tabulate(step.length, j -> j == i ? 1 / each.error() : 0)),
                  2);
    }
  }

  private SpectrumFit.OfDetector describe(int k) {
    BinnedSpectrum detector = fit.problem.detectors().get(k);
    DetectorChannel channel = detector.channel;
    double chi2Before = chi2;
    double freedomBefore = freedom;
    List<SpectrumFit.Bin> bins = bins(k);
    addConstraints(fit.model.local(k));
    Map<String, SpectrumFit.Component> backgrounds = new LinkedHashMap<>();
    List<Background> components = detector.spectrum.model().backgrounds().components();
    for (int c = 0; c < components.size(); c++) {
      Sample sample = channel.backgrounds().get(c);
      double size = sample.size() / fit.problem.share();
      Measurement events = measured(sample.factors()).times(size);
      backgrounds.put(
          components.get(c).name(),
          new SpectrumFit.Component(
              Math.max(0, events.value()),
              events.error(),
              components.get(c).isFree() ? null : size));
    }
    return new SpectrumFit.OfDetector(
        bins,
        backgrounds,
        channel.exposure().isEmpty() ? null : measured(channel.exposure()),
        channel.energyScale().isEmpty() ? null : measured(channel.energyScale()),
        ChiSquared.of(chi2 - chi2Before, (int) Math.round(freedom - freedomBefore)));
  }

  /** The product of some factors. */
  private Measurement measured(List<Sample.Factor> factors) {
    double[] gradient = Arrays.copyOf(fit.model.gradient(factors, fit.fit.values()), step.length);
    return new Measurement(
        fit.model.product(factors, fit.fit.values()) + Vectors.dot(gradient, step),
        free.error(gradient));
  }

  /** Each bin brings a degree of freedom, less the share of its variance that the fit takes up. */
  private List<SpectrumFit.Bin> bins(int k) {
    BinnedSpectrum detector = fit.problem.detectors().get(k);
    double[] expected = Vectors.cumulative(around.expected[k]);
    int size = detector.counts.length;
    double share = fit.problem.share();
    List<SpectrumFit.Bin> bins = new ArrayList<>();
    int from = 0;
    for (int to = 1; to <= size; to++) {
      if (to == size
          || (expected[to] - expected[from] >= MIN_EXPECTED
              && expected[size] - expected[to] >= MIN_EXPECTED)) {
        double mean = Arrays.stream(around.expected[k], from, to).sum();
        double count = Arrays.stream(detector.counts, from, to).sum();
        double background = mean - Arrays.stream(around.signal[k], from, to).sum();
        double residual = (count - mean) / Math.sqrt(mean);
        bins.add(
            new SpectrumFit.Bin(
                detector.model.bins().edge(from),
                detector.model.bins().edge(to),
                count / share,
                mean / share,
                background / share,
                residual));
        chi2 += residual * residual;
        double[] inside = new double[size];
        Arrays.fill(inside, from, to, 1);
        freedom +=
            1
                - (positive.variance(around.jacobian.gather(k, inside))
                        + Math.pow(Arrays.stream(positive.ofMass[k], from, to).sum(), 2))
                    / mean;
        from = to;
      }
    }
    return bins;
  }
}
