package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Curve;

/**
 * A flux of neutrinos that scatter coherently off nuclei. For each unit of the target's mass, dR/dE
 * = Φ G_F²/4π Q_w² F² ∫ dE_ν p(E_ν) max(0, 1 − m_N E / 2E_ν²), with Helm's form factor.
 *
 * @param spectrum Φ p in 1/(cm² s MeV) against MeV, and 0 beyond its ends
 * @param isSolar true if that is the flux at one astronomical unit, which follows the {@link
 *     SolarFlux}
 */
public record Neutrinos(Curve spectrum, boolean isSolar) implements Serializable {
  /** The Sun gives none above this many MeV. */
  public static final double SOLAR_END = 20;

  /** In 1/GeV². */
  private static final double FERMI_CONSTANT = 1.1663787e-5;

  /** sin² θ_W at no momentum transfer. */
  private static final double WEAK_MIXING = 0.2387;

  private static final double CM_PER_FM = 1e-13;
  private static final double SECONDS_PER_DAY = 86_400;
  private static final double MEV_PER_GEV = 1000;

  /** Half the relative width of the triangle that stands for a line. */
  private static final double LINE_WIDTH = 1e-4;

  /** All of a flux in 1/(cm² s) at some MeV. */
  public static Neutrinos line(double mev, double flux, boolean isSolar) {
    double half = LINE_WIDTH * mev;
    return new Neutrinos(
        new Curve(new double[] {mev - half, mev, mev + half}, new double[] {0, flux / half, 0}),
        isSolar);
  }

  /** One component's part of a target's counts/day/kg/keV, against the recoil energy in keV. */
  public DoubleUnaryOperator recoils(Target.Component component) {
    Nuclide nuclide = component.nuclide();
    double weakCharge = nuclide.massNumber() - nuclide.protons() * (2 - 4 * WEAK_MIXING);
    double scale =
        component.massFraction()
            * Math.pow(FERMI_CONSTANT * weakCharge * Constants.HBAR_C * CM_PER_FM, 2)
            / (4 * Math.PI)
            * Constants.GEV_PER_KG
            * Constants.GEV_PER_KEV
            * SECONDS_PER_DAY;
    DoubleUnaryOperator formFactor = FormFactor.Model.HELM.squared(nuclide);
    DoubleUnaryOperator reaching = reaching();
    return kev -> {
      double flux =
          reaching.applyAsDouble(
              MEV_PER_GEV * Math.sqrt(nuclide.mass() * kev * Constants.GEV_PER_KEV / 2));
      return flux > 0 ? scale * flux * formFactor.applyAsDouble(kev) : 0;
    };
  }

  /** ∫ Φ p (1 − E_min²/E_ν²) dE_ν, against the least energy E_min in MeV that gives a recoil. */
  private DoubleUnaryOperator reaching() {
    double[] x = spectrum.x();
    double[] above = new double[x.length];
    double[] overSquares = new double[x.length];
    for (int row = x.length - 2; row > 0; row--) {
      above[row] = above[row + 1] + spectrum.integral(x[row], x[row + 1]);
      overSquares[row] = overSquares[row + 1] + overSquare(row, x[row]);
    }
    return least -> {
      if (least >= spectrum.last()) {
        return 0;
      }
      int row = spectrum.segment(least);
      double from = Math.max(least, x[0]);
      return above[row + 1]
          + spectrum.integral(from, x[row + 1])
          - (least > 0 ? least * least * (overSquares[row + 1] + overSquare(row, from)) : 0);
    };
  }

  /** ∫ Φ p / E_ν² from an energy to the end of its row, along which p is straight. */
  private double overSquare(int row, double from) {
    double to = spectrum.x()[row + 1];
    double slope = (spectrum.y()[row + 1] - spectrum.y()[row]) / (to - spectrum.x()[row]);
    return (spectrum.y()[row + 1] - slope * to) * (to - from) / (from * to)
        + slope * Math.log1p((to - from) / from);
  }
}
