package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.CellTable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;

/**
 * From what a detector states to parameters of the likelihood. One without a name gets the
 * detector's.
 */
final class Factors {
  /** An exposure never quite vanishes, so that a signal can always be fitted. */
  private static final double LEAST_EXPOSURE = 1e-3;

  /** Nor does an energy or a width shrink below this share. */
  private static final double LEAST_STRETCH = 0.2;

  private Factors() {}

  /** Of the parameters that one background has alone. */
  static String nameOf(Detector detector, Background component) {
    return detector.name() + ".background." + component.name();
  }

  /**
   * A free factor of some name. Its parameter is in per cent, since fits take free ones for events.
   */
  static Sample.Factor normalisation(Nuisance free) {
    return new Sample.Factor(Parameter.free(requireNonNull(free.name()), 100, 0), 0, 0.01, false);
  }

  /** On a size, which may fall to a floor. */
  static Sample.Factor onSize(Nuisance nuisance, String ownName, double floor) {
    return new Sample.Factor(
        parameter(nuisance, ownName, (floor - 1) / nuisance.size(), Double.POSITIVE_INFINITY),
        1,
        nuisance.size(),
        false);
  }

  static Parameter parameter(Nuisance nuisance, String ownName, double low, double high) {
    return Parameter.unitGaussian(
        requireNonNullElse(nuisance.name(), ownName),
        Math.max(low, nuisance.low()),
        Math.min(high, nuisance.high()));
  }

  static double lowestOnShape(double size) {
    return Math.max(-Anchors.BOUND, (LEAST_STRETCH - 1) / size);
  }

  static Sample.Factor of(Detector detector, Uncertainty.Effect effect) {
    Nuisance nuisance = effect.nuisance();
    String name =
        detector.name()
            + "."
            + effect.quantity().word()
            + (effect.element() == null ? "" : "." + effect.element());
    return changesShape(effect)
        ? new Sample.Factor(
            parameter(nuisance, name, lowestOnShape(nuisance.size()), Anchors.BOUND),
            1,
            nuisance.size(),
            false)
        : onSize(nuisance, name, LEAST_EXPOSURE);
  }

  static Parameter of(Uncertainty.Anchored table) {
    return within(table.nuisance(), table.anchors());
  }

  static Parameter of(CellTable.Variation variation) {
    return within(variation.nuisance(), variation.anchors());
  }

  private static Parameter within(Nuisance nuisance, List<Double> anchors) {
    return parameter(nuisance, "table", anchors.get(0), anchors.get(anchors.size() - 1));
  }

  /** All that act on one quantity. */
  static List<Sample.Factor> on(Detector detector, Uncertainty.Quantity quantity) {
    List<Sample.Factor> factors = new ArrayList<>();
    for (Uncertainty.Effect each : detector.response().uncertainty().all()) {
      if (each.quantity() == quantity) {
        factors.add(of(detector, each));
      }
    }
    return factors;
  }

  /** All that scale the signal. */
  static List<Sample.Factor> onSignal(Detector detector) {
    List<Sample.Factor> factors = on(detector, Uncertainty.Quantity.SIGNAL);
    factors.addAll(on(detector, Uncertainty.Quantity.EXPOSURE));
    return factors;
  }

  static boolean changesShape(Uncertainty.Effect effect) {
    return effect.quantity() != Uncertainty.Quantity.EXPOSURE
        && effect.quantity() != Uncertainty.Quantity.SIGNAL;
  }
}
