package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;

/**
 * The recorded spectra as the best true halo fits them, at one mass.
 *
 * @param detectors by name
 * @param goodnessOfFit of all of them, with the constraints
 */
public record SpectrumFit(Map<String, OfDetector> detectors, Outcome<ChiSquared> goodnessOfFit) {
  static final String NO_CONVERGENCE =
      "the fit of the spectra does not converge; check the backgrounds, the resolution and the"
          + " energy range";

  static final String UNSEEN =
      "no WIMP of this mass below "
          + Digits.of(Fineness.TOP_SPEED)
          + " km/s gives an event in the energy range";

  /**
   * Bins are joined until they expect this many events, so that their residuals are near normal.
   */
  private static final double MIN_EXPECTED = 8;

  /**
   * One detector's part.
   *
   * @param exposure the fitted one over the stated one; null if it is exact
   * @param energyScale the same of the energy scale
   */
  public record OfDetector(
      List<Bin> bins,
      Map<String, Component> backgrounds,
      @Nullable Measurement exposure,
      @Nullable Measurement energyScale,
      Outcome<ChiSquared> goodnessOfFit) {}

  /** The events between two recorded energies in keV; the residual is (events − fit) / √fit. */
  public record Bin(
      double low, double high, double events, double fit, double background, double residual) {}

  /** The events of a background component in the energy range; none are stated if it is free. */
  public record Component(double value, double error, @Nullable Double stated) {}

  /** From the shapes alone: each detector's signal has its own scale. */
  public static Outcome<SpectrumFit> of(
      List<RecordedSpectrum> spectra, double mass, boolean isMassFitted) {
    Problem problem = Problem.whole(spectra, false);
    return of(new Pilot(problem, mass, Pilot.componentsFor(problem), null), isMassFitted);
  }

  static Outcome<SpectrumFit> of(Pilot start, boolean isMassFitted) {
    int splines = start.problem.fineness().splines();
    Pilot fit =
        Pilot.componentsFor(start.problem) * 2 >= splines
            ? start
            : new Pilot(start.problem, start.mass, splines, start);
    if (fit.basis.size() == 0) {
      return Outcome.unavailable(UNSEEN);
    }
    return fit.hasConverged()
        ? Outcome.of(new Describer(fit, isMassFitted).describe())
        : Outcome.unavailable(NO_CONVERGENCE);
  }

  /** Works out the errors, and how many degrees of freedom the fit has used. */
  private static final class Describer {
    private final Pilot fit;
    private final Linearised around;
    private final UnaryOperator<double[]> solver;

    /** The part of the mass's direction that nothing else can imitate, of unit length; or 0. */
    private final double[][] ofMass;

    private final double[] imitation;
    private double chi2;
    private double freedom;

    Describer(Pilot fit, boolean isMassFitted) {
      this.fit = fit;
      around = new Linearised(fit, fit.basis);
      solver = around.design.solver(around.weights, fit.curvatures());
      double[] copy = solver.apply(around.design.gather(around.weighted(around.byMass)));
      ofMass = around.design.spread(copy);
      for (int k = 0; k < ofMass.length; k++) {
        Vectors.addScaled(ofMass[k], -1, around.byMass[k]);
      }
      double information = -Linearised.dot(around.weighted(ofMass), around.byMass);
      // An error beyond 1 in ln m is outside the reach of a linear propagation.
      double error = isMassFitted ? 1 / Math.sqrt(Math.max(1, information)) : 0;
      Arrays.setAll(ofMass, k -> Vectors.times(ofMass[k], error));
      imitation = Vectors.times(copy, error);
    }

    SpectrumFit describe() {
      Map<String, OfDetector> detectors = new LinkedHashMap<>();
      int at = fit.basis.size();
      for (int k = 0; k < ofMass.length; k++) {
        Block block = fit.problem.blocks().get(k);
        detectors.put(block.spectrum.detector().name(), describe(k, at));
        at += block.fitted.length;
      }
      return new SpectrumFit(detectors, ChiSquared.of(chi2, (int) Math.round(freedom)));
    }

    /** Of a linear function of the parameters, which changes by so much with the mass's error. */
    private double variance(double[] gradient, double withMass) {
      return Vectors.dot(gradient, solver.apply(gradient)) + withMass * withMass;
    }

    private OfDetector describe(int k, int at) {
      Block block = fit.problem.blocks().get(k);
      double chi2Before = chi2;
      double freedomBefore = freedom;
      List<Bin> bins = bins(k);
      double[] own = fit.own[k];
      double[] errors = new double[own.length];
      for (int i = 0; i < block.fitted.length; i++) {
        int p = block.fitted[i];
        double[] unit = new double[imitation.length];
        unit[at + i] = 1;
        errors[p] = Math.sqrt(variance(unit, imitation[at + i]));
        if (Double.isFinite(block.errors[p])) {
          chi2 += Math.pow((own[p] - block.stated[p]) / block.errors[p], 2);
          freedom += 1 - Math.pow(errors[p] / block.errors[p], 2);
        }
      }
      double share = fit.problem.share();
      Map<String, Component> backgrounds = new LinkedHashMap<>();
      for (Background each : block.spectrum.detector().response().backgrounds()) {
        int p = Block.BACKGROUNDS + backgrounds.size();
        double factor = block.exposureFactor(backgrounds.size(), own) / share;
        backgrounds.put(
            each.name(),
            new Component(
                factor * own[p],
                eventsError(k, at, p) / share,
                each.isFree() ? null : block.stated[p] / share));
      }
      return new OfDetector(
          bins,
          backgrounds,
          block.errors[Block.EXPOSURE] > 0
              ? new Measurement(1 + own[Block.EXPOSURE], errors[Block.EXPOSURE])
              : null,
          block.errors[Block.SHIFT] > 0
              ? new Measurement(1 + own[Block.SHIFT], errors[Block.SHIFT])
              : null,
          ChiSquared.of(chi2 - chi2Before, (int) Math.round(freedom - freedomBefore)));
    }

    /** Of a background's events, which for a rate are its parameter times the exposure's factor. */
    private double eventsError(int k, int at, int parameter) {
      Block block = fit.problem.blocks().get(k);
      int component = parameter - Block.BACKGROUNDS;
      boolean isRate = block.spectrum.detector().response().backgrounds().get(component).isRate();
      double[] gradient = new double[imitation.length];
      for (int i = 0; i < block.fitted.length; i++) {
        int p = block.fitted[i];
        gradient[at + i] =
            p == parameter
                ? block.exposureFactor(component, fit.own[k])
                : p == Block.EXPOSURE && isRate ? fit.own[k][parameter] : 0;
      }
      return Math.sqrt(variance(gradient, Vectors.dot(gradient, imitation)));
    }

    private List<Bin> bins(int k) {
      Block block = fit.problem.blocks().get(k);
      double[] expected = Vectors.cumulative(fit.expected[k]);
      int size = block.counts.length;
      double share = fit.problem.share();
      List<Bin> bins = new ArrayList<>();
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
              new Bin(
                  block.model.edge(from),
                  block.model.edge(to),
                  count / share,
                  mean / share,
                  background / share,
                  residual));
          chi2 += residual * residual;
          freedom +=
              1
                  - variance(
                          around.design.gatherBins(k, from, to),
                          Arrays.stream(ofMass[k], from, to).sum())
                      / mean;
          from = to;
        }
      }
      return bins;
    }
  }
}
