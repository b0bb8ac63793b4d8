package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Vectors;

/**
 * How the cross section on a nucleus follows from that on a nucleon (thesis eqn3040101 to
 * eqn3040201). Couplings are relative to the one at which the nucleon cross section is quoted.
 *
 * @param spins by nuclide name; a nuclide without an entry has no spin
 */
public record Interaction(Kind kind, double proton, double neutron, Map<String, Spin> spins)
    implements Serializable {
  /** The usual case: spin-independent, fp = fn. */
  public static final Interaction SCALAR = new Interaction(Kind.SPIN_INDEPENDENT, 1, 1, Map.of());

  /** The coupling's type. */
  public enum Kind {
    SPIN_INDEPENDENT,
    VECTOR,
    SPIN_DEPENDENT
  }

  /** A nucleus's spin J, and the expectation values of its protons' and neutrons' spins. */
  public record Spin(double j, double proton, double neutron) implements Serializable {
    public Spin {
      Checks.positive(j, "the nuclear spin");
    }
  }

  public Interaction {
    spins = Map.copyOf(spins);
  }

  /** σ0 / σ_nucleon, without the ratio of the squared reduced masses. */
  public double enhancement(Nuclide nuclide) {
    double protons = nuclide.protons();
    double neutrons = nuclide.massNumber() - protons;
    return switch (kind) {
      case SPIN_INDEPENDENT -> Math.pow(protons * proton + neutrons * neutron, 2);
      // [2 Z bp + (A − Z) bn]², over the same for one proton.
      case VECTOR -> Math.pow(protons * proton + neutrons * neutron / 2, 2);
      // Λ² J (J + 1) with Λ J = ap ⟨Sp⟩ + an ⟨Sn⟩, over the 3/4 of one nucleon.
      case SPIN_DEPENDENT -> {
        Spin spin = spins.get(nuclide.name());
        yield spin == null
            ? 0
            : 4
                * (spin.j() + 1)
                / (3 * spin.j())
                * Math.pow(proton * spin.proton() + neutron * spin.neutron(), 2);
      }
    };
  }

  /** The least speed in km/s at which a WIMP of some GeV gives a nuclide a recoil in keV. */
  public double minimumSpeed(double wimpMass, Nuclide nuclide, double recoilKev) {
    return Kinematics.alpha(wimpMass, nuclide.mass()) * Math.sqrt(recoilKev);
  }

  /** The same for many recoils, each given as its square root. */
  public double[] minimumSpeeds(double wimpMass, Nuclide nuclide, double[] roots) {
    return Vectors.times(roots, Kinematics.alpha(wimpMass, nuclide.mass()));
  }

  /** How a nuclide's cross section falls with the recoil energy in keV; 1 at no recoil. */
  public DoubleUnaryOperator response(Nuclide nuclide, FormFactor formFactor) {
    return formFactor.squared(nuclide);
  }
}
