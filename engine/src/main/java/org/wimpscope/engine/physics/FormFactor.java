package org.wimpscope.engine.physics;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Curve;

/** The squared nuclear form factor F²(Q), Q in keV. */
public sealed interface FormFactor extends Serializable {
  /** F² of one nuclide as a function of the recoil energy. */
  DoubleUnaryOperator squared(Nuclide nuclide);

  /** The lowest energy at which F is 0, or infinity. */
  double firstZero(Nuclide nuclide);

  /** The one that holds for an element, given by its symbol. */
  default FormFactor of(String element) {
    return this;
  }

  /** The form factors that have a formula. */
  enum Model implements FormFactor {
    /** F = 1. */
    NONE,
    /** Shan Eq. 3.15. */
    EXPONENTIAL,
    /** Engel's form, Shan Eq. 3.17. */
    WOODS_SAXON,
    /** Helm's form with the parameters of Lewin and Smith (1996). */
    HELM;

    /** The first positive zero of the spherical Bessel function j1. */
    private static final double BESSEL_ZERO = 4.493409457909064;

    /** The energy Q0 in keV of the exponential form factor, F² = exp(−Q/Q0). */
    public static double coherenceEnergy(Nuclide nuclide) {
      double radius = (0.3 + 0.91 * Math.cbrt(nuclide.mass())) / Constants.HBAR_C;
      return 1.5 / (nuclide.mass() * radius * radius) / Constants.GEV_PER_KEV;
    }

    @Override
    public DoubleUnaryOperator squared(Nuclide nuclide) {
      if (this == NONE) {
        return energy -> 1;
      }
      if (this == EXPONENTIAL) {
        double scale = coherenceEnergy(nuclide);
        return energy -> Math.exp(-energy / scale);
      }
      double radius = radius(nuclide);
      double skin = skin();
      return energy -> {
        double q = nuclide.momentum(energy);
        double sphere = sphere(q * radius);
        return sphere * sphere * Math.exp(-q * q * skin * skin);
      };
    }

    @Override
    public double firstZero(Nuclide nuclide) {
      if (this == NONE || this == EXPONENTIAL) {
        return Double.POSITIVE_INFINITY;
      }
      return Math.pow(BESSEL_ZERO / (radius(nuclide) * nuclide.momentum(1)), 2);
    }

    /** Skin thickness in fm. */
    private double skin() {
      return this == HELM ? 0.9 : 1;
    }

    /** Radius of the solid sphere in fm. Below A = 7 Engel's formula leaves only the skin. */
    private double radius(Nuclide nuclide) {
      double root = Math.cbrt(nuclide.massNumber());
      double outer =
          this == HELM
              ? Math.pow(1.23 * root - 0.60, 2) + 7.0 / 3 * Math.pow(Math.PI * 0.52, 2)
              : Math.pow(1.2 * root, 2);
      return Math.sqrt(Math.max(0, outer - 5 * skin() * skin()));
    }

    /** 3 j1(x)/x, by its series where the closed form cancels. */
    private static double sphere(double x) {
      double x2 = x * x;
      if (x < 0.5) {
        double tail = 1 - x2 / 88 * (1 - x2 / 130 * (1 - x2 / 180));
        return 1 - x2 / 10 * (1 - x2 / 28 * (1 - x2 / 54 * tail));
      }
      return 3 * (Math.sin(x) - x * Math.cos(x)) / (x2 * x);
    }
  }

  /** F² against recoil energy from a table, the same for every nuclide of the target. */
  record Tabulated(Curve table) implements FormFactor {
    @Override
    public DoubleUnaryOperator squared(Nuclide nuclide) {
      return table::at;
    }

    /** A table seldom hits a zero, so a dip below a thousandth of its start counts as one. */
    @Override
    public double firstZero(Nuclide nuclide) {
      double[] y = table.y();
      for (int i = 1; i < y.length; i++) {
        if (y[i] <= 0 || (i + 1 < y.length && y[i] < 1e-3 * y[0] && y[i + 1] > y[i])) {
          return table.x()[i];
        }
      }
      return Double.POSITIVE_INFINITY;
    }
  }

  /** One for each element, by its symbol. */
  record ByElement(Map<String, FormFactor> elements) implements FormFactor {
    @Override
    public FormFactor of(String element) {
      return requireNonNull(elements.get(element), element);
    }

    @Override
    public DoubleUnaryOperator squared(Nuclide nuclide) {
      return of(nuclide.element()).squared(nuclide);
    }

    @Override
    public double firstZero(Nuclide nuclide) {
      return of(nuclide.element()).firstZero(nuclide);
    }
  }
}
