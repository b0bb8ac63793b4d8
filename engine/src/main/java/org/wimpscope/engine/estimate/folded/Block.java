package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Backgrounds;
import org.wimpscope.engine.model.BinnedModel;
import org.wimpscope.engine.model.Fineness;

/**
 * One detector in a fit: its counts in bins, and the parameters that are its own. Those are the
 * logarithm of its signal's scale, the relative shifts of its exposure and of its energy scale, and
 * the events of each background component.
 */
final class Block {
  static final int SCALE = 0;
  static final int EXPOSURE = 1;
  static final int SHIFT = 2;
  static final int BACKGROUNDS = 3;

  /** Expected in every bin, so that one stray event costs a finite likelihood. */
  private static final double STRAY_EVENTS = 1e-3;

  /** Of the derivative by the energy scale. */
  private static final double STEP = 1e-6;

  final RecordedSpectrum spectrum;
  final BinnedModel model;
  final double[] counts;

  /** What the signal per kg and day is multiplied by, before the scale. */
  final double kgDays;

  /** The stated value of each parameter. */
  final double[] stated;

  /** Its uncertainty: 0 if it is exact, and infinite if it is free. */
  final double[] errors;

  /** The parameters that are not exact. */
  final int[] fitted;

  /** The most events that may be signal. */
  final double signalBound;

  /** About how many events without background its signal is worth. */
  final double effectiveEvents;

  private final List<Background> components;

  /** Takes a share of the events and of the exposure. */
  Block(RecordedSpectrum spectrum, Fineness fineness, double share, boolean hasFreeScale) {
    this.spectrum = spectrum;
    model = spectrum.model().binned(fineness).assuming(spectrum.interaction());
    counts = Vectors.times(model.bins().sum(spectrum.cells()), share);
    kgDays = share * requireNonNullElse(spectrum.signalKgDays(), 1.0);
    Backgrounds backgrounds = spectrum.model().backgrounds();
    components = backgrounds.components();
    Uncertainty uncertainty = spectrum.detector().response().uncertainty();
    stated = new double[BACKGROUNDS + components.size()];
    errors = new double[stated.length];
    errors[SCALE] = hasFreeScale ? Double.POSITIVE_INFINITY : 0;
    errors[EXPOSURE] = uncertainty.exposure();
    errors[SHIFT] = uncertainty.energyScale();
    double events = Vectors.sum(counts);
    double signal = events;
    for (int c = 0; c < components.size(); c++) {
      Background component = components.get(c);
      double size =
          component.isFree()
              ? 0
              : share * backgrounds.events(c, requireNonNullElse(spectrum.kgDays(), 0.0));
      double inBins = Vectors.sum(model.background(c, 0));
      stated[BACKGROUNDS + c] = size;
      errors[BACKGROUNDS + c] =
          inBins == 0 ? 0 : component.isFree() ? Background.FREE : size * component.uncertainty();
      signal -=
          size
              * inBins
              * Math.max(0, 1 - 2 * Math.hypot(component.uncertainty(), uncertainty.exposure()));
    }
    signalBound = Math.max(signal, Math.min(events, 3 * Math.sqrt(events)));
    effectiveEvents = share * spectrum.effectiveEvents();
    fitted = IntStream.range(0, errors.length).filter(i -> errors[i] > 0).toArray();
  }

  boolean hasLine() {
    return components.stream().anyMatch(each -> each.shape() instanceof Background.Line);
  }

  /** The factor between the signal per kg and day and its events. */
  double gain(double[] own) {
    return kgDays * Math.exp(own[SCALE]) * (1 + own[EXPOSURE]);
  }

  /** The factor by which the exposure's shift changes a background component. */
  double exposureFactor(int component, double[] own) {
    return components.get(component).isRate() ? 1 + own[EXPOSURE] : 1;
  }

  double[] background(double[] own) {
    return background(own, own[SHIFT]);
  }

  private double[] background(double[] own, double shift) {
    double[] sum = new double[counts.length];
    Arrays.fill(sum, STRAY_EVENTS);
    for (int c = 0; c < components.size(); c++) {
      Vectors.addScaled(
          sum, own[BACKGROUNDS + c] * exposureFactor(c, own), model.background(c, shift));
    }
    return sum;
  }

  /**
   * The change of the expected counts with each fitted parameter, given the signal's events and,
   * per kg and day, its change with the shift.
   */
  double[][] derivatives(double[] own, double[] signal, Supplier<double[]> signalSlope) {
    double[][] columns = new double[fitted.length][];
    for (int i = 0; i < fitted.length; i++) {
      int c = fitted[i] - BACKGROUNDS;
      columns[i] =
          switch (fitted[i]) {
            case SCALE -> signal;
            case EXPOSURE -> byExposure(own, signal);
            case SHIFT -> byShift(own, signalSlope.get());
            default -> Vectors.times(model.background(c, own[SHIFT]), exposureFactor(c, own));
          };
    }
    return columns;
  }

  private double[] byExposure(double[] own, double[] signal) {
    double[] column = Vectors.times(signal, 1 / (1 + own[EXPOSURE]));
    for (int c = 0; c < components.size(); c++) {
      Vectors.addScaled(
          column,
          components.get(c).isRate() ? own[BACKGROUNDS + c] : 0,
          model.background(c, own[SHIFT]));
    }
    return column;
  }

  private double[] byShift(double[] own, double[] signalSlope) {
    double[] column = Vectors.times(signalSlope, gain(own));
    Vectors.addScaled(column, 1 / STEP, background(own, own[SHIFT] + STEP));
    Vectors.addScaled(column, -1 / STEP, background(own));
    return column;
  }
}
