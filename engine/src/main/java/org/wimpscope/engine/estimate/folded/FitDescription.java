package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.Scatter;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.CellModel;

/**
 * Turns a fit on the finest basis into a {@link SpectrumFit}. Bins and χ² are those of that fit.
 * The detectors' own parameters are taken one step further, with the halo free in sign: pressed
 * against 0 it could only take events from a background, and would bias it low.
 */
final class FitDescription {

  private final ConditionalFit fit;
  private final Linearised around;
  private final Errors positive;
  private final Errors free;

  /** From the fit's parameters to those with a free halo. */
  private final double[] step;

  private final Map<String, Measurement> pulls = new LinkedHashMap<>();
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
      double[][] byMass = around.byMass();
      double[] projection = around.projection(information, byMass);
      double[][] rest = around.rest(projection, byMass);
      // An error beyond 1 in ln m is outside the reach of a linear propagation.
      double error =
          isMassFitted ? 1 / Math.sqrt(Math.max(1, -Ragged.dot(around.weighted(rest), byMass))) : 0;
      return new Errors(
          information, Vectors.times(projection, error), Ragged.map(rest, each -> each * error));
    }

    /** At a fixed mass. */
    double variance(double[] gradient) {
      return Vectors.dot(gradient, information.solve(gradient));
    }

    /** Of one parameter, with the mass's part. */
    double variance(int index) {
      return information.variance(index) + withMass[index] * withMass[index];
    }

    double error(double[] gradient) {
      return Math.sqrt(variance(gradient) + Math.pow(Vectors.dot(gradient, withMass), 2));
    }
  }

  FitDescription(ConditionalFit fit, boolean isMassFitted) {
    this.fit = fit;
    around = new Linearised(fit, fit.basis);
    positive = Errors.of(around, fit.curvatures, isMassFitted);
    double[] precisions = fit.model.precisions(around.ridge());
    free = Errors.of(around, precisions, isMassFitted);
    double[] gradient =
        around.jacobian.gather(
            around.weighted(Ragged.mix(1, fit.problem.counts(), -1, around.expected)));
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
    return new SpectrumFit(detectors, ChiSquared.of(chi2, (int) Math.round(freedom)), pulls);
  }

  private void addConstraints(IntStream indices) {
    for (int i :
        indices.filter(index -> fit.model.parameters().get(index).isConstrained()).toArray()) {
      Parameter each = fit.model.parameters().get(i);
      chi2 += Math.pow((fit.fit.values()[i] - each.stated()) / each.error(), 2);
      freedom += 1 - positive.variance(i) / (each.error() * each.error());
      pulls.put(
          each.name(), new Measurement(fit.fit.values()[i] + step[i], Math.sqrt(free.variance(i))));
    }
  }

  private SpectrumFit.OfDetector describe(int k) {
    BinnedSpectrum detector = fit.problem.detectors().get(k);

    double chi2Before = chi2;
    double freedomBefore = freedom;
    List<SpectrumFit.Bin> bins = bins(k);
    addConstraints(fit.model.local(k));
    return SpectrumFit.OfDetector.of(
        detector.spectrum.detector(),
        detector.channel,
        fit.problem.share(),
        this::measured,
        bins,
        ChiSquared.of(chi2 - chi2Before, (int) Math.round(freedom - freedomBefore)),
        () ->
            new CellModel(
                    detector.spectrum.model(),
                    requireNonNullElse(detector.spectrum.kgDays(), 0.0),
                    fit.signalOf(k))
                .at(fit::valueOf));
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
    Scatter scatter = around.jacobian.scatter(k);
    int[] edges = SpectrumFit.joins(scatter);
    List<SpectrumFit.Bin> bins =
        SpectrumFit.joined(
            detector.model.bins(),
            detector.counts,
            around.expected[k],
            scatter,
            around.signal[k],
            fit.problem.share());
    for (int i = 0; i < bins.size(); i++) {
      double[] inside = new double[detector.counts.length];
      Arrays.fill(inside, edges[i], edges[i + 1], 1);
      double fitted =
          positive.variance(around.jacobian.gather(k, inside))
              + Math.pow(Vectors.dot(inside, positive.ofMass[k]), 2);
      chi2 += Math.pow(bins.get(i).residual(), 2);
      freedom += 1 - fitted / Vectors.dot(inside, around.variances[k]);
    }
    return bins;
  }
}
