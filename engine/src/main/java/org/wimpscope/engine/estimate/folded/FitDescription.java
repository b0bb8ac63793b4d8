package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.math.Vectors;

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
  private record Errors(UnaryOperator<double[]> solver, double[] withMass, double[][] ofMass) {
    static Errors of(Linearised around, double[] precisions, boolean isMassFitted) {
      UnaryOperator<double[]> solver = around.design.solver(around.weights, precisions);
      double[] imitation = around.imitationOfMass(solver);
      double[][] rest = around.restOfMass(imitation);
      // An error beyond 1 in ln m is outside the reach of a linear propagation.
      double error =
          isMassFitted
              ? 1 / Math.sqrt(Math.max(1, -Linearised.dot(around.weighted(rest), around.byMass)))
              : 0;
      Arrays.setAll(rest, k -> Vectors.times(rest[k], error));
      return new Errors(solver, Vectors.times(imitation, error), rest);
    }

    /** At a fixed mass. */
    double variance(double[] gradient) {
      return Vectors.dot(gradient, solver.apply(gradient));
    }

    double error(double[] gradient) {
      return Math.sqrt(variance(gradient) + Math.pow(Vectors.dot(gradient, withMass), 2));
    }
  }

  FitDescription(Pilot fit, boolean isMassFitted) {
    this.fit = fit;
    around = new Linearised(fit, fit.basis);
    positive = Errors.of(around, fit.curvatures(), isMassFitted);
    double[] precisions = fit.precisions(around.ridge());
    free = Errors.of(around, precisions, isMassFitted);
    double[][] residuals = new double[fit.own.length][];
    Arrays.setAll(
        residuals,
        k ->
            Vectors.tabulate(
                fit.expected[k].length,
                bin -> fit.problem.blocks().get(k).counts[bin] / fit.expected[k][bin] - 1));
    double[] gradient = around.design.gather(residuals);
    double[] pulled = fit.pulled(fit.basis.size());
    Arrays.setAll(gradient, i -> gradient[i] - precisions[i] * pulled[i]);
    step = free.solver.apply(gradient);
  }

  SpectrumFit describe() {
    Map<String, SpectrumFit.OfDetector> detectors = new LinkedHashMap<>();
    int at = fit.basis.size();
    for (int k = 0; k < fit.own.length; k++) {
      Block block = fit.problem.blocks().get(k);
      detectors.put(block.spectrum.detector().name(), describe(k, at));
      at += block.fitted.length;
    }
    return new SpectrumFit(detectors, ChiSquared.of(chi2, (int) Math.round(freedom)));
  }

  /** The block's parameters start at an index among all. */
  private SpectrumFit.OfDetector describe(int k, int at) {
    Block block = fit.problem.blocks().get(k);
    double[] own = fit.own[k];
    // The gradient of a parameter, times a factor; 0 if it is exact.
    BiFunction<Integer, Double, double[]> along =
        (parameter, factor) -> {
          double[] gradient = new double[step.length];
          int place = Arrays.binarySearch(block.fitted, parameter);
          if (place >= 0) {
            gradient[at + place] = factor;
          }
          return gradient;
        };
    double chi2Before = chi2;
    double freedomBefore = freedom;
    List<SpectrumFit.Bin> bins = bins(k);
    for (int p : block.fitted) {
      if (Double.isFinite(block.errors[p])) {
        chi2 += Math.pow((own[p] - block.stated[p]) / block.errors[p], 2);
        freedom += 1 - Math.pow(positive.error(along.apply(p, 1 / block.errors[p])), 2);
      }
    }
    double share = fit.problem.share();
    Map<String, SpectrumFit.Component> backgrounds = new LinkedHashMap<>();
    for (Background each : block.spectrum.detector().response().backgrounds()) {
      int p = Block.BACKGROUNDS + backgrounds.size();
      double factor = block.exposureFactor(backgrounds.size(), own);
      double[] gradient = along.apply(p, factor);
      Vectors.addScaled(gradient, each.isRate() ? 1 : 0, along.apply(Block.EXPOSURE, own[p]));
      Measurement events = measured(factor * own[p], gradient).times(1 / share);
      backgrounds.put(
          each.name(),
          new SpectrumFit.Component(
              Math.max(0, events.value()),
              events.error(),
              each.isFree() ? null : block.stated[p] / share));
    }
    IntFunction<Measurement> ratio = p -> measured(1 + own[p], along.apply(p, 1.0));
    return new SpectrumFit.OfDetector(
        bins,
        backgrounds,
        block.errors[Block.EXPOSURE] > 0 ? ratio.apply(Block.EXPOSURE) : null,
        block.errors[Block.SHIFT] > 0 ? ratio.apply(Block.SHIFT) : null,
        ChiSquared.of(chi2 - chi2Before, (int) Math.round(freedom - freedomBefore)));
  }

  private Measurement measured(double atFit, double[] gradient) {
    return new Measurement(atFit + Vectors.dot(gradient, step), free.error(gradient));
  }

  /** Each bin brings a degree of freedom, less the share of its variance that the fit takes up. */
  private List<SpectrumFit.Bin> bins(int k) {
    Block block = fit.problem.blocks().get(k);
    double[] expected = Vectors.cumulative(fit.expected[k]);
    int size = block.counts.length;
    double share = fit.problem.share();
    List<SpectrumFit.Bin> bins = new ArrayList<>();
    int from = 0;
    for (int to = 1; to <= size; to++) {
      if (to == size
          || (expected[to] - expected[from] >= MIN_EXPECTED
              && expected[size] - expected[to] >= MIN_EXPECTED)) {
        double mean = Arrays.stream(fit.expected[k], from, to).sum();
        double count = Arrays.stream(block.counts, from, to).sum();
        double background = mean - Arrays.stream(fit.signal[k], from, to).sum();
        double residual = (count - mean) / Math.sqrt(mean);
        bins.add(
            new SpectrumFit.Bin(
                block.model.bins().edge(from),
                block.model.bins().edge(to),
                count / share,
                mean / share,
                background / share,
                residual));
        chi2 += residual * residual;
        freedom +=
            1
                - (positive.variance(around.design.gatherBins(k, from, to))
                        + Math.pow(Arrays.stream(positive.ofMass[k], from, to).sum(), 2))
                    / mean;
        from = to;
      }
    }
    return bins;
  }
}
