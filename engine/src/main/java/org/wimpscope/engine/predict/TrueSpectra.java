package org.wimpscope.engine.predict;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.estimate.limits.SeenHalo;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/** A signal against the true energy, before any effect of the detector. */
public final class TrueSpectra {
  /**
   * Even in √E. With so many, a limit from the table is that of the WIMP to a part in a thousand.
   */
  private static final int STEPS = 600;

  /** In √E, the table reaches so many times beyond the range, for an uncertain energy scale. */
  private static final double MARGIN = 1.5;

  /**
   * The counts/day/keV for each kg of the detector, from deposits of some keV in one element, or in
   * one isotope.
   */
  public record Row(String element, double energy, double rate) {}

  private TrueSpectra() {}

  /** Lindhard's quenching differs between isotopes, which shows near a threshold. */
  private static List<Target> parts(Detector detector) {
    Quenching quenching = detector.response().quenching();
    List<Target> parts = new ArrayList<>();
    for (String element : detector.target().elements()) {
      List<Target.Component> isotopes = detector.target().only(element).components();
      if ((quenching instanceof Quenching.ByElement each ? each.elements().get(element) : quenching)
          instanceof Quenching.Lindhard) {
        isotopes.forEach(each -> parts.add(new Target(each.nuclide().name(), List.of(each))));
      } else {
        parts.add(new Target(element, isotopes));
      }
    }
    return parts;
  }

  /** In counts/day/kg/keV, in a part of the detector's target; a line does not show. */
  static DoubleUnaryOperator of(Setup setup, Target part, Wimp wimp, SpeedDistribution speeds) {
    SignalSpectra given = setup.detector().response().signal();
    if (given == null) {
      return wimp.spectrum(part, setup.formFactor(), speeds);
    }
    Target whole = setup.detector().target();
    return energy ->
        wimp.crossSection()
            * given.at(wimp.mass()).stream()
                .mapToDouble(
                    each ->
                        each.shape().at(energy)
                            * part.components().stream()
                                .mapToDouble(own -> each.share(whole, own))
                                .sum())
                .sum();
  }

  /**
   * Over the detector's live time, in the form that `signal.spectrum` reads. None if that gave it.
   */
  public static List<Row> rows(Setup setup, Truth truth) {
    Detector detector = setup.detector();
    if (!detector.response().signalMasses().isEmpty()) {
      return List.of();
    }
    DetectorModel model = new DetectorModel(setup);
    SpeedDistribution speeds = SeenHalo.during(truth.halo(), Runs.exposedTime(detector));
    Wimp wimp = truth.wimp();
    List<Row> rows = new ArrayList<>();
    for (Target part : parts(detector)) {
      double low = Double.POSITIVE_INFINITY;
      double high = 0;
      for (Target.Component each : part.components()) {
        double[] range = model.trueRange(wimp.interaction().deposit(), each.nuclide());
        double end =
            wimp.interaction().largestRecoil(wimp.mass(), each.nuclide(), speeds.maxSpeed());
        low = Math.min(low, Math.sqrt(range[0]) / MARGIN);
        high = Math.max(high, Math.min(MARGIN * Math.sqrt(range[1]), Math.sqrt(end)));
      }
      DoubleUnaryOperator rate = of(setup, part, wimp, speeds);
      double step = (high > low ? high - low : Math.max(1, low)) / STEPS;
      for (int i = 0; i <= STEPS; i++) {
        double energy = Math.pow(low + i * step, 2);
        // A mediator without mass has no rate at no recoil.
        if (Double.isFinite(rate.applyAsDouble(energy))) {
          rows.add(new Row(part.name(), energy, rate.applyAsDouble(energy)));
        }
      }
    }
    return rows;
  }
}
