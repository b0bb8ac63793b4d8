package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.DataKind;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Uncertainty;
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
  public static final double BACKGROUND_FLOOR = 0.01;

  private final int bins;
  private final List<Sample.Factor> exposure;
  private final List<Sample.Factor> onSignal;
  private final List<Sample.Factor> energyScale;
  private final List<Bins.Component> components;
  private final List<Sample> backgrounds = new ArrayList<>();
  private final Sample floor;

  /** By bin, of net rates; null for counts. */
  private final double @Nullable [] variances;

  /**
   * In some bins.
   *
   * @param kgDays turns rates into events
   * @param growth multiplies every background, as a longer run would
   * @param floorEvents this detector's share of them
   */
  public DetectorChannel(
      DetectorModel model, Bins bins, double kgDays, double growth, double floorEvents) {
    this(
        model,
        bins.size(),
        bins.backgrounds.get(),
        kgDays,
        growth,
        floorEvents,
        variances(model, bins, growth));
  }

  /** The same in bins of time and energy. */
  public DetectorChannel(
      DetectorModel model, TimeModel bins, double kgDays, double growth, double floorEvents) {
    this(model, bins.size(), bins.backgrounds.get(), kgDays, growth, floorEvents, null);
  }

  /** They grow with a longer run as those of counts would. */
  private static double @Nullable [] variances(DetectorModel model, Bins bins, double growth) {
    DataKind kind = model.setup().detector().response().kind();
    if (!kind.isNet()) {
      return null;
    }
    Mesh mesh = model.readout.mesh();
    double[] cells = new double[mesh.size()];
    for (int i = 0; i < kind.netErrors().size(); i++) {
      cells[mesh.cellOf((kind.edges().get(i) + kind.edges().get(i + 1)) / 2)] +=
          growth * Math.pow(kind.netErrors().get(i), 2);
    }
    return bins.sum(cells);
  }

  private DetectorChannel(
      DetectorModel model,
      int bins,
      List<Bins.Component> components,
      double kgDays,
      double growth,
      double floorEvents,
      double @Nullable [] variances) {
    this.bins = bins;
    this.variances = variances;
    this.components = components;

    Detector detector = model.setup().detector();
    exposure = Factors.on(detector, Uncertainty.Quantity.EXPOSURE);
    energyScale = Factors.on(detector, Uncertainty.Quantity.ENERGY_SCALE);
    onSignal = Factors.onSignal(detector);
    for (Background component : model.backgrounds().components()) {
      int c = backgrounds.size();
      String name = Factors.nameOf(detector, component);
      double events = model.backgrounds().events(c, kgDays);
      List<Sample.Factor> factors = new ArrayList<>(component.isRate() ? exposure : List.of());
      boolean isFitted = share(c) > 0 && component.isFree();
      if (isFitted) {
        factors.add(Sample.Factor.of(Parameter.free(name, events, 0)));
      } else if (share(c) > 0 && events > 0) {
        component.ofSize().forEach(each -> factors.add(Factors.onSize(each, name, 0)));
        component.normalisations().forEach(each -> factors.add(Factors.normalisation(each)));
      }
      backgrounds.add(
          new Sample(
              growth * (isFitted ? 1 : events),
              factors,
              components.get(c).template(),
              components.get(c).finite()));
    }
    floor =
        new Sample(
            floorEvents / this.bins,
            List.of(),
            Interpolated.fixed(Vectors.tabulate(this.bins, bin -> 1)));
  }

  /** The true exposure over the stated one; no factor if it is exact. */
  public List<Sample.Factor> exposure() {
    return exposure;
  }

  /** The same of the energy scale. */
  public List<Sample.Factor> energyScale() {
    return energyScale;
  }

  /** All that scale the signal. */
  public List<Sample.Factor> onSignal() {
    return onSignal;
  }

  /** The share of a background component's events that these bins hold. */
  public double share(int component) {
    return components.get(component).share();
  }

  /** By component; a template holds its shares of the whole energy range. */
  public List<Sample> backgrounds() {
    return backgrounds;
  }

  /** The signal comes first, with its factors. */
  public SampleChannel with(Sample signal) {
    List<Sample> samples = new ArrayList<>(List.of(signal.times(onSignal)));
    samples.addAll(backgrounds);
    samples.add(floor);
    return new SampleChannel(bins, samples, variances);
  }
}
