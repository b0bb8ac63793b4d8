package org.wimpscope.engine.physics;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Vectors;

/**
 * The one nucleus that an estimator takes a target to be. Isotopes are averaged with the weights of
 * their spin-independent rates, mass fraction × A².
 */
public final class Nucleus {
  /** Weights 1/F² stop at this share of the first zero of F, short of their pole. */
  public static final double SHARE_OF_FIRST_ZERO = 0.8;

  private final List<Nuclide> nuclides;
  private final double[] weights;
  private final DoubleUnaryOperator[] formFactors;
  private final Nuclide effective;
  private final double weightLimit;

  public Nucleus(Target target, FormFactor formFactor) {
    nuclides = target.components().stream().map(Target.Component::nuclide).toList();
    double[] rates =
        target.components().stream()
            .mapToDouble(each -> each.massFraction() * Math.pow(each.nuclide().massNumber(), 2))
            .toArray();
    double total = Vectors.sum(rates);
    weights = Arrays.stream(rates).map(rate -> rate / total).toArray();
    formFactors = nuclides.stream().map(formFactor::squared).toArray(DoubleUnaryOperator[]::new);
    effective =
        new Nuclide(
            nuclides.get(0).element(),
            nuclides.get(0).protons(),
            Vectors.dot(weights, nuclides.stream().mapToDouble(Nuclide::massNumber).toArray()),
            Vectors.dot(weights, nuclides.stream().mapToDouble(Nuclide::mass).toArray()));
    weightLimit =
        SHARE_OF_FIRST_ZERO
            * nuclides.stream().mapToDouble(formFactor::firstZero).min().orElseThrow();
  }

  public Nuclide effective() {
    return effective;
  }

  /** In GeV. */
  public double mass() {
    return effective.mass();
  }

  /** See {@link Kinematics#alpha}. */
  public double alpha(double wimpMass) {
    return Kinematics.alpha(wimpMass, mass());
  }

  public double formFactorSquared(double recoilKev) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * formFactors[i].applyAsDouble(recoilKev);
    }
    return sum;
  }

  /** d ln F² / dQ in 1/keV, for Q above 0. */
  public double formFactorLogSlope(double recoilKev) {
    double step = 1e-4 * recoilKev;
    return Math.log(formFactorSquared(recoilKev + step) / formFactorSquared(recoilKev - step))
        / (2 * step);
  }

  /** The energy in keV from which events get no weight 1/F²; may be infinite. */
  public double weightLimit() {
    return weightLimit;
  }

  /** The most that {@link #alphaSpread} can be, at any WIMP mass. */
  public double largestAlphaSpread() {
    return alphaSpread(1e6);
  }

  /** The relative standard deviation of α over the isotopes: how much the average blurs speeds. */
  public double alphaSpread(double wimpMass) {
    double[] ratios =
        nuclides.stream()
            .mapToDouble(each -> Kinematics.alpha(wimpMass, each.mass()) / alpha(wimpMass))
            .toArray();
    return Math.sqrt(
        Vectors.dot(
            weights, Arrays.stream(ratios).map(ratio -> (ratio - 1) * (ratio - 1)).toArray()));
  }
}
