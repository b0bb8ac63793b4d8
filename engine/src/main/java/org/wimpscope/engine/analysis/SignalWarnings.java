package org.wimpscope.engine.analysis;

import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Neutrinos;
import org.wimpscope.engine.physics.Target;

/** What may be amiss with a spectrum that the user gives, of the signal or of neutrinos. */
public final class SignalWarnings {
  /** A table should miss less than this share of its signal. */
  private static final double MISSED = 0.005;

  private SignalWarnings() {}

  public static void add(DetectorModel model, Warnings warnings) {
    addOfSignal(model, warnings);
    for (Background each : model.backgrounds().components()) {
      if (each.shape() instanceof Background.Scattering scattering) {
        addOfNeutrinos(model.setup().detector().name(), each, scattering.neutrinos(), warnings);
      }
    }
  }

  private static void addOfNeutrinos(
      String detector, Background component, Neutrinos neutrinos, Warnings warnings) {
    if (!neutrinos.isSolar() && neutrinos.spectrum().last() < Neutrinos.SOLAR_END) {
      warnings.add(
          detector,
          "the neutrinos of "
              + component.name()
              + " are taken as steady; if they are the Sun's, set solar: true, or their peak in"
              + " January will pass for a modulation");
    }
    if (component.uncertainty() == 0 && component.named().isEmpty()) {
      warnings.add(
          detector,
          "the neutrinos of "
              + component.name()
              + " are taken as exactly known, and they look like a WIMP; give the `uncertainty` of"
              + " their flux");
    }
  }

  private static void addOfSignal(DetectorModel model, Warnings warnings) {
    SignalSpectra given = model.setup().detector().response().signal();
    if (given == null) {
      return;
    }
    for (double mass : given.masses()) {
      for (SignalSpectra.Part part : given.at(mass)) {
        if (part.shape() instanceof SignalSpectra.Table table && isShort(model, part, table)) {
          warnings.add(
              model.setup().detector().name(),
              "the signal's table for "
                  + Digits.of(mass)
                  + " GeV runs from "
                  + Digits.of(table.rows().first(), 3)
                  + " to "
                  + Digits.of(table.rows().last(), 3)
                  + " keV, but the detector would record what lies beyond. That is taken as 0, so"
                  + " limits are weaker than need be and a fit is biased; extend the table, or end"
                  + " it with a 0");
          return;
        }
      }
    }
  }

  /** As if the table went on as it ends: level below, and falling as its last rows do above. */
  private static boolean isShort(
      DetectorModel model, SignalSpectra.Part part, SignalSpectra.Table table) {
    Target target = model.setup().detector().target();
    Target.Component any =
        target.components().stream()
            .filter(each -> part.share(target, each) > 0)
            .findFirst()
            .orElseThrow();
    double[] x = table.rows().x();
    double[] y = table.rows().y();
    int last = x.length - 1;
    double ratio = y[last] < y[last - 1] ? y[last] / y[last - 1] : 1;
    DoubleUnaryOperator beyond =
        energy ->
            energy < x[0]
                ? y[0]
                : energy > x[last]
                    ? y[last] * Math.pow(ratio, (energy - x[last]) / (x[last] - x[last - 1]))
                    : 0;
    Deposit deposit = model.setup().deposit();
    double missed = model.recorded(deposit, any, beyond);
    return missed > 0 && missed > MISSED * model.recorded(deposit, any, table::at);
  }
}
