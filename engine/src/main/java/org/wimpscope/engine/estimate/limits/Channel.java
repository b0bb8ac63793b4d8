package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Backgrounds;
import org.wimpscope.engine.model.Bins;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.ScaleShifts;

/**
 * The bins of a detector whose background is stated. Its parameters are the relative shifts of its
 * exposure and of its energy scale, and the events of each background component.
 *
 * <p>A spectrum here is by shift of the energy scale, with one entry if it does not move, and then
 * by bin. One more bin holds the sum of all others, so that a fit can pass over the empty ones.
 *
 * @param shapes by component: the spectrum of one event
 * @param isRate by component: true if it grows with the exposure
 * @param stated each parameter's value
 * @param errors its uncertainty: 0 if it is exact, and infinite if it is free
 * @param fitted the parameters that are not exact
 */
record Channel(
    double[][][] shapes, boolean[] isRate, double[] stated, double[] errors, int[] fitted)
    implements Serializable {
  static final int EXPOSURE = 0;
  static final int SHIFT = 1;
  static final int BACKGROUNDS = 2;

  private static final double SHIFT_STEP = 1e-7;

  /**
   * From a detector's model.
   *
   * @param kgDays turns rates into events
   * @param growth multiplies every component, as a longer run would
   * @param stray events that are added evenly, so that one where none can be is not a discovery
   */
  static Channel of(DetectorModel model, Bins bins, double kgDays, double growth, double stray) {
    Backgrounds backgrounds = model.backgrounds();
    Uncertainty uncertainty = model.setup().detector().response().uncertainty();
    int count = backgrounds.components().size();
    double[][][] shapes = new double[count + 1][][];
    boolean[] isRate = new boolean[count + 1];
    double[] stated = new double[BACKGROUNDS + count + 1];
    double[] errors = new double[stated.length];
    errors[EXPOSURE] = uncertainty.exposure();
    errors[SHIFT] = uncertainty.energyScale();
    for (int c = 0; c < count; c++) {
      int index = c;
      Background component = backgrounds.components().get(c);
      double[] shifts = new ScaleShifts(backgrounds.isLine(c) ? errors[SHIFT] : 0).nodes();
      shapes[c] =
          Arrays.stream(shifts)
              .mapToObj(shift -> withSum(bins.sum(backgrounds.shape(index, shift))))
              .toArray(double[][]::new);
      isRate[c] = component.isRate();
      double events = growth * backgrounds.events(c, kgDays);
      stated[BACKGROUNDS + c] = events;
      errors[BACKGROUNDS + c] =
          component.isFree() ? Background.FREE : events * component.uncertainty();
    }
    shapes[count] =
        new double[][] {withSum(Vectors.tabulate(bins.size(), bin -> 1.0 / bins.size()))};
    stated[BACKGROUNDS + count] = stray;
    return new Channel(
        shapes,
        isRate,
        stated,
        errors,
        IntStream.range(0, errors.length).filter(p -> errors[p] > 0).toArray());
  }

  static double[] withSum(double[] byBin) {
    double[] longer = Arrays.copyOf(byBin, byBin.length + 1);
    longer[byBin.length] = Vectors.sum(byBin);
    return longer;
  }

  /** The sums of some bins' values from each edge to the next. */
  static double[] joined(double[] byBin, int[] edges) {
    return Vectors.tabulate(
        edges.length - 1, i -> Arrays.stream(byBin, edges[i], edges[i + 1]).sum());
  }

  /** The same of a spectrum. */
  static double[][] joined(double[][] spectrum, int[] edges) {
    return Arrays.stream(spectrum)
        .map(each -> withSum(joined(each, edges)))
        .toArray(double[][]::new);
  }

  /** The same of the whole channel. */
  Channel joined(int[] edges) {
    return new Channel(
        Arrays.stream(shapes).map(shape -> joined(shape, edges)).toArray(double[][][]::new),
        isRate,
        stated,
        errors,
        fitted);
  }

  int bins() {
    return shapes[0][0].length - 1;
  }

  ScaleShifts shifts() {
    return new ScaleShifts(errors[SHIFT]);
  }

  boolean isFree(int parameter) {
    return errors[parameter] == Background.FREE;
  }

  double lowest(int parameter) {
    return parameter == EXPOSURE ? -0.999 : parameter == SHIFT ? -highest(SHIFT) : 0;
  }

  double highest(int parameter) {
    return parameter == SHIFT ? (ScaleShifts.REACH + 1) * errors[SHIFT] : Double.POSITIVE_INFINITY;
  }

  double[] at(double[][] spectrum, double shift) {
    return spectrum.length == 1 ? spectrum[0] : shifts().interpolate(spectrum, shift);
  }

  /** The events of a signal of some strength. */
  double[] signal(double[][] signal, double strength, double[] own) {
    return Vectors.times(at(signal, own[SHIFT]), strength * (1 + own[EXPOSURE]));
  }

  double[] background(double[] own) {
    double[] sum = new double[bins() + 1];
    for (int c = 0; c < shapes.length; c++) {
      Vectors.addScaled(
          sum,
          own[BACKGROUNDS + c] * (isRate[c] ? 1 + own[EXPOSURE] : 1),
          at(shapes[c], own[SHIFT]));
    }
    return sum;
  }

  double[] expected(double[][] signal, double strength, double[] own) {
    double[] sum = background(own);
    Vectors.addScaled(sum, 1, signal(signal, strength, own));
    return sum;
  }

  /** The change of the expected events with one parameter. */
  double[] derivative(double[][] signal, double strength, double[] own, int parameter) {
    if (parameter == SHIFT) {
      return byShift(signal, strength, own);
    }
    // They are linear in all the others.
    double step = 1 + Math.abs(own[parameter]);
    double[] moved = own.clone();
    moved[parameter] += step;
    double[] change = Vectors.times(expected(signal, strength, moved), 1 / step);
    Vectors.addScaled(change, -1 / step, expected(signal, strength, own));
    return change;
  }

  private double[] byShift(double[][] signal, double strength, double[] own) {
    double[] change = new double[bins() + 1];
    addSlope(change, signal, strength * (1 + own[EXPOSURE]), own[SHIFT]);
    for (int c = 0; c < shapes.length; c++) {
      // Only lines move, and they are given in events.
      addSlope(change, shapes[c], own[BACKGROUNDS + c], own[SHIFT]);
    }
    return change;
  }

  private void addSlope(double[] change, double[][] spectrum, double events, double shift) {
    if (spectrum.length > 1 && events > 0) {
      Vectors.addScaled(change, events / SHIFT_STEP, at(spectrum, shift + SHIFT_STEP));
      Vectors.addScaled(change, -events / SHIFT_STEP, at(spectrum, shift));
    }
  }
}
