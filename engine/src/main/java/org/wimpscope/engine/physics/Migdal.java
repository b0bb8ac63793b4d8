package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;

/**
 * Migdal's effect (Ibe, Nakano, Shoji and Suzuki, arXiv:1707.07258): the struck atom loses an
 * electron, and the detector sees the electronic energy w. The rate is P(w) ∫ dE (q/m_N)² R(E),
 * where R is the elastic one with η taken at v/c = q/2μ + w/q. The nucleus's own deposit is left
 * out.
 *
 * @param shells by element
 */
public record Migdal(Map<String, List<Shell>> shells) implements Serializable {
  /** In GeV. Above it the nucleus's own deposit is no longer small, so a curve of limits ends. */
  public static final double HEAVIEST = 5;

  private static final double ELECTRON_MASS_EV = 510_998.95;
  private static final double EV_PER_KEV = 1000;

  /** Of the integral in ln q, on each side of the momentum that needs the least speed. */
  private static final int PANELS = 4;

  /** The integral is smooth in √w, so cubics through so many steps follow it. */
  private static final int STEPS = 40;

  private static final Quadrature.Nodes PANEL = Quadrature.nodes(0, 1, 1);

  /**
   * One shell of an atom.
   *
   * @param binding in keV
   * @param logs ln p against the logarithm of the free electron's energy in keV. Times (q/m_N)², p
   *     is the chance for each keV
   */
  public record Shell(double binding, Curve logs) implements Serializable {
    /**
     * From a column of Ibe's table, which is 2π dp/dE in 1/eV at an electron's momentum of 1 eV.
     */
    public static Shell ofTable(double binding, double[] kev, double[] entries) {
      double unit = EV_PER_KEV * ELECTRON_MASS_EV * ELECTRON_MASS_EV / (2 * Math.PI);
      return new Shell(
          binding,
          new Curve(
              Arrays.stream(kev).map(Math::log).toArray(),
              Arrays.stream(entries)
                  .map(each -> Math.log(Math.max(Double.MIN_NORMAL, unit * each)))
                  .toArray()));
    }

    /** The first row holds below the table, and there is nothing above it. */
    double at(double w) {
      return w <= binding || Math.log(w - binding) > logs.last()
          ? 0
          : Math.exp(logs.at(Math.log(w - binding)));
    }
  }

  /** ∫ dE (q/m_N)² F² η as Σ weights × η(speeds), with E in keV and speeds in km/s. */
  public record Terms(double[] speeds, double[] weights) {
    public double of(SpeedDistribution halo) {
      return sum(halo::eta);
    }

    private double sum(DoubleUnaryOperator eta) {
      double sum = 0;
      for (int i = 0; i < speeds.length; i++) {
        sum += weights[i] == 0 ? 0 : weights[i] * eta.applyAsDouble(speeds[i]);
      }
      return sum;
    }
  }

  public Migdal {
    shells = Map.copyOf(shells);
  }

  /** P(w) for each keV; 0 for an element without a table. */
  public double probability(String element, double w) {
    return shells.getOrDefault(element, List.of()).stream().mapToDouble(each -> each.at(w)).sum();
  }

  /** The least w in keV; infinite for an element without a table. */
  double threshold(String element) {
    return shells.getOrDefault(element, List.of()).stream()
        .mapToDouble(Shell::binding)
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** In km/s, for a WIMP of some GeV: all its energy in the centre of mass then goes into w. */
  static double minimumSpeed(double wimpMass, Nuclide nuclide, double w) {
    return Constants.LIGHT_SPEED
        * Math.sqrt(
            2 * w * Constants.GEV_PER_KEV / Kinematics.reducedMass(wimpMass, nuclide.mass()));
  }

  /**
   * For a WIMP of some GeV that is no faster than some km/s. There are always as many terms; where
   * w is out of reach they have no weight and an infinite speed.
   *
   * @param response of {@link Interaction#response}
   */
  public static Terms terms(
      double wimpMass, Nuclide nuclide, DoubleUnaryOperator response, double w, double fastest) {
    double reduced = Kinematics.reducedMass(wimpMass, nuclide.mass());
    double gev = w * Constants.GEV_PER_KEV;
    double beta = fastest / Constants.LIGHT_SPEED;
    double square = beta * beta - 2 * gev / reduced;
    if (square <= 0 || w <= 0) {
      double[] none = new double[PANELS * Quadrature.POINTS];
      return new Terms(Vectors.tabulate(none.length, i -> Double.POSITIVE_INFINITY), none);
    }
    // The momenta q0 × r and q0 / r need the same speed, so they share a term.
    double easiest = Math.sqrt(2 * reduced * gev);
    double width = Math.log(reduced * (beta + Math.sqrt(square)) / easiest) / PANELS;
    double step = Math.exp(width);
    double leastSpeed = minimumSpeed(wimpMass, nuclide, w);
    double easiestRecoil = easiest * easiest / (2 * nuclide.mass() * Constants.GEV_PER_KEV);
    // dE = 2 E d ln q, and (q/m_N)² = 2 E/m_N.
    double unit = width * 4 * Constants.GEV_PER_KEV / nuclide.mass();
    double[] speeds = new double[PANELS * Quadrature.POINTS];
    double[] weights = new double[speeds.length];
    for (int point = 0; point < Quadrature.POINTS; point++) {
      double ratio = Math.exp(width * PANEL.points()[point]);
      for (int i = point; i < speeds.length; i += Quadrature.POINTS, ratio *= step) {
        double inverse = 1 / ratio;
        double above = easiestRecoil * ratio * ratio;
        double below = easiestRecoil * inverse * inverse;
        speeds[i] = leastSpeed * (ratio + inverse) / 2;
        weights[i] =
            unit
                * PANEL.weights()[point]
                * (above * above * response.applyAsDouble(above)
                    + below * below * response.applyAsDouble(below));
      }
    }
    return new Terms(speeds, weights);
  }

  /**
   * The sum of the {@link #terms} against √w, from the least w that is wanted up to the largest, in
   * keV. It costs far less than terms at each w.
   */
  public static DoubleUnaryOperator integral(
      double wimpMass,
      Nuclide nuclide,
      DoubleUnaryOperator response,
      DoubleUnaryOperator eta,
      double least,
      double largest,
      double fastest) {
    double low = Math.sqrt(least);
    double end = fastest / minimumSpeed(wimpMass, nuclide, 1);
    double step = (Math.min(end, Math.sqrt(largest)) - low) / STEPS;
    if (!(step > 0)) {
      return root -> 0;
    }
    double[] sums =
        Vectors.tabulate(
            STEPS + 1,
            i -> terms(wimpMass, nuclide, response, Math.pow(low + step * i, 2), fastest).sum(eta));
    return root -> {
      double place = Math.max(0, Math.min(STEPS, (root - low) / step));
      int i = Math.max(1, Math.min(STEPS - 2, (int) place));
      double x = place - i;
      double cubic =
          (x + 1) * (x - 2) * ((x - 1) * sums[i] - x * sums[i + 1]) / 2
              + x * (x - 1) * ((x + 1) * sums[i + 2] - (x - 2) * sums[i - 1]) / 6;
      return root < end ? Math.max(0, cubic) : 0;
    };
  }
}
