package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Vectors;

/**
 * One detector's part of the likelihood: its nuisance parameters and its backgrounds, to which any
 * signal can be added. Every fit and every simulation takes them from here.
 */
public final class DetectorChannel {
  /**
   * Expected over all detectors and bins, so that one event where none can be has a p-value of 0.01
   * and is no discovery.
   */
  public static final double STRAY_EVENTS = 0.01;

  /** An exposure never quite vanishes, so that a signal can always be fitted. */
  private static final double LEAST_EXPOSURE = 1e-3;

  private final int bins;
  private final List<Sample.Factor> exposure;
  private final List<Sample.Factor> energyScale;
  private final List<Sample> backgrounds = new ArrayList<>();
  private final Sample stray;

  /**
   * In some bins.
   *
   * @param kgDays turns rates into events
   * @param growth multiplies every background, as a longer run would
   * @param strayEvents this detector's share of them
   */
  public DetectorChannel(
      DetectorModel model, Bins bins, double kgDays, double growth, double strayEvents) {
    this.bins = bins.size();
    String name = model.setup().detector().name();
    Uncertainty uncertainty = model.setup().detector().response().uncertainty();
    exposure = uncertain(name + ".exposure", uncertainty.exposure(), LEAST_EXPOSURE);
    Parameter shift = Parameter.unitGaussian(name + ".energy_scale", -Anchors.BOUND, Anchors.BOUND);
    energyScale =
        uncertainty.energyScale() > 0
            ? List.of(new Sample.Factor(shift, 1, uncertainty.energyScale(), false))
            : List.of();
    for (Background component : model.backgrounds().components()) {
      int c = backgrounds.size();
      String id = name + ".background." + component.name();
      double events = model.backgrounds().events(c, kgDays);
      double[][] tails = bins.backgroundTails(c);
      boolean isSeen = tails[tails.length / 2][0] > 0;
      List<Sample.Factor> factors = new ArrayList<>(component.isRate() ? exposure : List.of());
      if (isSeen && component.isFree()) {
        factors.add(Sample.Factor.of(Parameter.free(id, events, 0)));
      } else if (isSeen && events > 0) {
        factors.addAll(uncertain(id, component.uncertainty(), 0));
      }
      backgrounds.add(
          new Sample(
              growth * (component.isFree() ? (isSeen ? 1 : 0) : events),
              factors,
              new Interpolated(tails.length > 1 ? shapeParameters() : List.of(), tails)));
    }
    stray =
        new Sample(
            strayEvents / this.bins,
            List.of(),
            Interpolated.fixed(Vectors.tabulate(this.bins, bin -> 1)));
  }

  /** In all of the model's cells, and without stray events, for a simulation. */
  public static DetectorChannel inCells(DetectorModel model, double kgDays) {
    Bins cells =
        new Bins(
            model, Fineness.FINE, IntStream.rangeClosed(0, model.readout.mesh().size()).toArray());
    return new DetectorChannel(model, cells, kgDays, 1, 0);
  }

  private static List<Sample.Factor> uncertain(String name, double uncertainty, double floor) {
    return uncertainty > 0 ? List.of(Sample.Factor.uncertain(name, uncertainty, floor)) : List.of();
  }

  /** The true exposure over the stated one; no factor if it is exact. */
  public List<Sample.Factor> exposure() {
    return exposure;
  }

  /** The same of the energy scale. */
  public List<Sample.Factor> energyScale() {
    return energyScale;
  }

  /** Those that change the signal's shape. */
  public List<Parameter> shapeParameters() {
    return energyScale.isEmpty() ? List.of() : List.of(energyScale.get(0).parameter());
  }

  /** By component; a template holds its shares of the whole energy range. */
  public List<Sample> backgrounds() {
    return backgrounds;
  }

  /** The signal comes first, and grows with the exposure. */
  public SampleChannel with(Sample signal) {
    List<Sample> samples = new ArrayList<>(List.of(signal.times(exposure)));
    samples.addAll(backgrounds);
    samples.add(stray);
    return new SampleChannel(bins, samples);
  }
}
