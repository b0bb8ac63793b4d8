package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.Scatter;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Bins;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.DetectorChannel;
import org.wimpscope.engine.model.Fineness;

/**
 * The recorded spectra as a model fits them; here, as the best true halo does at one mass.
 *
 * @param detectors by name
 * @param goodnessOfFit of all of them, with the constraints
 * @param pulls of the nuisance parameters by name, in standard deviations of their constraints
 */
public record SpectrumFit(
    Map<String, OfDetector> detectors,
    Outcome<ChiSquared> goodnessOfFit,
    Map<String, Measurement> pulls) {
  /**
   * Bins are joined until they expect this many events, so that their residuals are near normal.
   */
  public static final double MIN_EXPECTED = 8;

  static final String NO_CONVERGENCE =
      "the fit of the spectra does not converge; check the backgrounds, the resolution and the"
          + " energy range";

  static final String UNSEEN =
      "no WIMP of this mass below "
          + Digits.of(Fineness.TOP_SPEED)
          + " km/s gives an event in the energy range";

  /**
   * One detector's part.
   *
   * @param exposure the fitted one over the stated one; null if it is exact
   * @param energyScale the same of the energy scale
   * @param cells the fit in each of the model's cells
   */
  public record OfDetector(
      List<Bin> bins,
      Map<String, Component> backgrounds,
      @Nullable Measurement exposure,
      @Nullable Measurement energyScale,
      Outcome<ChiSquared> goodnessOfFit,
      Supplier<CellModel.Events> cells) {
    /**
     * From a fit of a share of the events.
     *
     * @param product the fitted one of some factors
     */
    public static OfDetector of(
        Detector detector,
        DetectorChannel channel,
        double share,
        Function<List<Sample.Factor>, Measurement> product,
        List<Bin> bins,
        Outcome<ChiSquared> goodnessOfFit,
        Supplier<CellModel.Events> cells) {
      Map<String, Component> backgrounds = new LinkedHashMap<>();
      List<Background> components = detector.response().backgrounds();
      for (int c = 0; c < components.size(); c++) {
        Sample sample = channel.backgrounds().get(c);
        double size = sample.size() / share;
        Measurement events = product.apply(sample.factors()).times(size);
        backgrounds.put(
            components.get(c).name(),
            new Component(
                Math.max(0, events.value()),
                // The sample's noise is degenerate with a size that is fitted.
                Math.hypot(
                    events.error(),
                    sample.finite() == null || components.get(c).hasFreeSize()
                        ? 0
                        : sample.finite().relativeError() * events.value()),
                components.get(c).hasFreeSize() ? null : size));
      }
      return new OfDetector(
          bins,
          backgrounds,
          channel.exposure().isEmpty() ? null : product.apply(channel.exposure()),
          channel.energyScale().isEmpty() ? null : product.apply(channel.energyScale()),
          goodnessOfFit,
          cells);
    }
  }

  /**
   * The events between two recorded energies in keV; the residual is events − fit, in errors. Only
   * net events have an error of their own.
   */
  public record Bin(
      double low,
      double high,
      double events,
      double fit,
      double background,
      double residual,
      @Nullable Double eventsError) {
    /** Of counted events. */
    public Bin(
        double low, double high, double events, double fit, double background, double residual) {
      this(low, high, events, fit, background, residual, null);
    }
  }

  /** The events of a background component in the energy range; none are stated if it is free. */
  public record Component(double value, double error, @Nullable Double stated) {}

  /** The edges at which some bins are joined, by their means. */
  public static int[] joins(double[] means) {
    double[] below = Vectors.cumulative(means);
    IntStream.Builder edges = IntStream.builder().add(0);
    for (int from = 0, to = 1; to < means.length; to++) {
      if (below[to] - below[from] >= MIN_EXPECTED
          && below[means.length] - below[to] >= MIN_EXPECTED) {
        edges.add(to);
        from = to;
      }
    }
    return edges.add(means.length).build().toArray();
  }

  /** The same by how they scatter. Bins with normal errors stay as they are. */
  static int[] joins(Scatter scatter) {
    int bins = scatter.means().length;
    return scatter.isNormal()
        ? IntStream.rangeClosed(0, bins).toArray()
        : joins(Vectors.tabulate(bins, scatter::effectiveEvents));
  }

  /** Those joined bins, from a fit of a share of the events. */
  public static List<Bin> joined(
      Bins bins, double[] counts, double[] means, Scatter scatter, double[] signal, double share) {
    int[] edges = joins(scatter);
    List<Bin> joined = new ArrayList<>();
    for (int i = 1; i < edges.length; i++) {
      double count = 0;
      double mean = 0;
      double background = 0;
      double variance = 0;
      for (int bin = edges[i - 1]; bin < edges[i]; bin++) {
        count += counts[bin];
        mean += means[bin];
        variance += scatter.variance(bin);
        background += means[bin] - signal[bin];
      }
      double[] span = bins.span(edges[i - 1], edges[i]);
      joined.add(
          new Bin(
              span[0],
              span[1],
              count / share,
              mean / share,
              background / share,
              (count - mean) / Math.sqrt(variance),
              scatter.isNormal() ? Math.sqrt(variance) : null));
    }
    return joined;
  }

  /** From the shapes alone: each detector's signal has its own scale. */
  public static Outcome<SpectrumFit> of(
      List<RecordedSpectrum> spectra, double mass, boolean isMassFitted) {
    Problem problem = Problem.whole(spectra, false);
    return of(new ConditionalFit(problem, mass, null), isMassFitted);
  }

  static Outcome<SpectrumFit> of(ConditionalFit start, boolean isMassFitted) {
    int splines = start.problem.fineness().splines();
    ConditionalFit fit =
        ConditionalFit.amplitudesFor(start.problem) * 2 >= splines
            ? start
            : new ConditionalFit(start.problem, start.mass, splines, start);
    if (fit.basis.size() == 0) {
      return Outcome.unavailable(UNSEEN);
    }
    return fit.hasConverged()
        ? Outcome.of(new FitDescription(fit, isMassFitted).describe())
        : Outcome.unavailable(NO_CONVERGENCE);
  }
}
