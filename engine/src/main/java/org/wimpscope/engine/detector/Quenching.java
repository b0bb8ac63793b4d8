package org.wimpscope.engine.detector;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Map;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.physics.Nuclide;

/** The ratio of recorded to recoil energy, both in keV. The recorded energy must rise with Q. */
public sealed interface Quenching extends Serializable {
  /** The recorded energy is the recoil energy. */
  static Quenching none() {
    return new Constant(1);
  }

  double factor(Nuclide nuclide, double recoilKev);

  default double recorded(Nuclide nuclide, double recoilKev) {
    return recoilKev * factor(nuclide, recoilKev);
  }

  default double recoil(Nuclide nuclide, double recordedKev) {
    if (recordedKev <= 0) {
      return 0;
    }
    double high = recordedKev;
    while (recorded(nuclide, high) < recordedKev) {
      high *= 2;
    }
    return Roots.between(q -> recorded(nuclide, q) - recordedKev, 0, high, 1e-13 * high);
  }

  /** The same factor at every energy. */
  record Constant(double value) implements Quenching {
    public Constant {
      Checks.positive(value, "the quenching factor");
    }

    @Override
    public double factor(Nuclide nuclide, double recoilKev) {
      return value;
    }

    @Override
    public double recoil(Nuclide nuclide, double recordedKev) {
      return Math.max(0, recordedKev) / value;
    }
  }

  /** The factor against the recoil energy. */
  record Tabulated(Curve table) implements Quenching {
    public Tabulated {
      double[] q = table.x();
      double[] factor = table.y();
      for (int i = 1; i < q.length; i++) {
        double slope = (factor[i] - factor[i - 1]) / (q[i] - q[i - 1]);
        Checks.require(
            factor[i - 1] >= 0 && factor[i] > 0 && factor[i] + q[i] * slope > 0,
            "the recorded energy must rise with the recoil energy, but does not at "
                + Digits.of(q[i])
                + " keV");
      }
    }

    @Override
    public double factor(Nuclide nuclide, double recoilKev) {
      return table.at(recoilKev);
    }
  }

  /** Lindhard's theory, in the usual parametrisation, with k = 0.133 Z^(2/3) / √A. */
  record Lindhard() implements Quenching {
    @Override
    public double factor(Nuclide nuclide, double recoilKev) {
      double z = nuclide.protons();
      double k = 0.133 * Math.pow(z, 2.0 / 3) / Math.sqrt(nuclide.massNumber());
      double reduced = 11.5 * recoilKev * Math.pow(z, -7.0 / 3);
      double g = 3 * Math.pow(reduced, 0.15) + 0.7 * Math.pow(reduced, 0.6) + reduced;
      return k * g / (1 + k * g);
    }
  }

  /** One quenching for each element of a compound, by symbol. */
  record ByElement(Map<String, Quenching> elements) implements Quenching {
    @Override
    public double factor(Nuclide nuclide, double recoilKev) {
      return requireNonNull(elements.get(nuclide.element())).factor(nuclide, recoilKev);
    }
  }
}
