package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;

/**
 * How the cross section on a nucleus follows from that on a nucleon (Shan Eq. 3.40 to Shan Eq.
 * 3.44). Couplings are relative to the one at which the nucleon cross section is quoted.
 *
 * <p>A nuclide's cross section against the recoil energy is a sum of {@link #SHAPES} shapes: the
 * form factor, and the three of its {@link SpinStructure}.
 *
 * @param spins by nuclide name; a nuclide without an entry has no spin. If there are none at all,
 *     the built-in ones count
 * @param splitting in keV: how much heavier the WIMP is after the collision
 * @param admixture what a spin-independent WIMP scatters through spin as well
 * @param twoBodyCurrents true to take the strength at no recoil from the structure functions too,
 *     and not from the nucleons' spins
 * @param mediatorMass in GeV; infinite for a contact interaction. If it is 0, every cross section
 *     stands for σ M⁴ in cm² MeV⁴
 * @param migdal null if the detector sees the nucleus recoil. Else it sees the electronic energy,
 *     which then takes the place of the recoil in all that concerns speeds
 */
public record Interaction(
    Kind kind,
    double proton,
    double neutron,
    Map<String, Spin> spins,
    double splitting,
    Admixture admixture,
    boolean twoBodyCurrents,
    double mediatorMass,
    @Nullable Migdal migdal)
    implements Serializable {
  /** The usual case: spin-independent, fp = fn. */
  public static final Interaction SCALAR = new Interaction(Kind.SPIN_INDEPENDENT, 1, 1, Map.of());

  public static final int SHAPES = 4;

  private static final double GEV_PER_MEV = 1e-3;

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

  /**
   * The spin-dependent cross sections on a proton and a neutron, over the quoted one. The couplings
   * have one sign.
   */
  public record Admixture(double proton, double neutron) implements Serializable {
    public static final Admixture NONE = new Admixture(0, 0);
  }

  public Interaction {
    spins = Map.copyOf(spins);
    Checks.require(mediatorMass >= 0, "the mediator's mass cannot be negative");
    Checks.require(migdal == null || splitting == 0, "Migdal's effect cannot go with a splitting");
  }

  /** A contact interaction. */
  public Interaction(
      Kind kind,
      double proton,
      double neutron,
      Map<String, Spin> spins,
      double splitting,
      Admixture admixture,
      boolean twoBodyCurrents) {
    this(
        kind,
        proton,
        neutron,
        spins,
        splitting,
        admixture,
        twoBodyCurrents,
        Double.POSITIVE_INFINITY,
        null);
  }

  /** Elastic, and of one kind. */
  public Interaction(Kind kind, double proton, double neutron, Map<String, Spin> spins) {
    this(kind, proton, neutron, spins, 0, Admixture.NONE, false);
  }

  /** Of one kind, and otherwise the same. */
  public Interaction withCouplings(Kind other, double toProton, double toNeutron) {
    return new Interaction(
        other,
        toProton,
        toNeutron,
        spins,
        splitting,
        Admixture.NONE,
        twoBodyCurrents,
        mediatorMass,
        migdal);
  }

  public Interaction withSplitting(double kev) {
    return new Interaction(
        kind, proton, neutron, spins, kev, admixture, twoBodyCurrents, mediatorMass, migdal);
  }

  public Interaction withAdmixture(Admixture other) {
    return new Interaction(
        kind, proton, neutron, spins, splitting, other, twoBodyCurrents, mediatorMass, migdal);
  }

  public Deposit deposit() {
    return migdal == null ? Deposit.NUCLEAR : Deposit.ELECTRON;
  }

  public boolean isContact() {
    return mediatorMass == Double.POSITIVE_INFINITY;
  }

  /** M⁴/(q² + M²)² at a recoil in keV; for a mediator without mass, (1 MeV)⁴/q⁴. */
  public double propagator(Nuclide nuclide, double recoilKev) {
    double ratio =
        Math.pow(mediatorMass == 0 ? GEV_PER_MEV : mediatorMass, 2)
            / (2 * nuclide.mass() * recoilKev * Constants.GEV_PER_KEV
                + mediatorMass * mediatorMass);
    return isContact() ? 1 : ratio * ratio;
  }

  /** One of a nuclide's shapes, or their sum, times the {@link #propagator}. */
  public DoubleUnaryOperator mediated(Nuclide nuclide, DoubleUnaryOperator shape) {
    return isContact()
        ? shape
        : energy -> shape.applyAsDouble(energy) * propagator(nuclide, energy);
  }

  public boolean usesSpin() {
    return kind == Kind.SPIN_DEPENDENT || !admixture.equals(Admixture.NONE);
  }

  /** True if it is elastic, and every nuclide's cross section falls with the form factor alone. */
  public boolean followsFormFactor(FormFactor formFactor) {
    return splitting == 0 && isContact() && migdal == null && (!usesSpin() || isOwn(formFactor));
  }

  /** A table or `none` is the user's own choice; the named models are those of a nucleus's mass. */
  private static boolean isOwn(FormFactor formFactor) {
    return formFactor instanceof FormFactor.ByElement each
        ? each.elements().values().stream().allMatch(Interaction::isOwn)
        : formFactor == FormFactor.Model.NONE || formFactor instanceof FormFactor.Tabulated;
  }

  /** σ0 / σ_nucleon, without the ratio of the squared reduced masses. */
  public double enhancement(Nuclide nuclide) {
    return coherent(nuclide) + throughSpin(nuclide);
  }

  private double coherent(Nuclide nuclide) {
    double protons = nuclide.protons();
    double neutrons = nuclide.massNumber() - protons;
    return switch (kind) {
      case SPIN_INDEPENDENT -> Math.pow(protons * proton + neutrons * neutron, 2);
      // [2 Z bp + (A − Z) bn]², over the same for one proton.
      case VECTOR -> Math.pow(protons * proton + neutrons * neutron / 2, 2);
      case SPIN_DEPENDENT -> 0;
    };
  }

  /** ap and an. */
  private double[] spinCouplings() {
    return kind == Kind.SPIN_DEPENDENT
        ? new double[] {proton, neutron}
        : new double[] {Math.sqrt(admixture.proton), Math.sqrt(admixture.neutron)};
  }

  private double throughSpin(Nuclide nuclide) {
    if (!usesSpin()) {
      return 0;
    }
    SpinStructure structure = spins.isEmpty() ? SpinStructure.of(nuclide) : null;
    if (structure != null && twoBodyCurrents) {
      return 4 * Math.PI / (3 * (2 * structure.spin().j() + 1)) * structureAtRest(structure);
    }
    // Λ² J (J + 1) with Λ J = ap ⟨Sp⟩ + an ⟨Sn⟩, over the 3/4 of one nucleon.
    Spin spin =
        structure != null ? structure.spin() : spins.isEmpty() ? null : spins.get(nuclide.name());
    double[] a = spinCouplings();
    return spin == null
        ? 0
        : 4
            * (spin.j() + 1)
            / (3 * spin.j())
            * Math.pow(a[0] * spin.proton() + a[1] * spin.neutron(), 2);
  }

  /** Of S00, S01 and S11: a0², a0 a1 and a1², with a0 = ap + an and a1 = ap − an. */
  private double[] isospinWeights() {
    double[] a = spinCouplings();
    return new double[] {
      Math.pow(a[0] + a[1], 2), a[0] * a[0] - a[1] * a[1], Math.pow(a[0] - a[1], 2)
    };
  }

  private double structureAtRest(SpinStructure structure) {
    return Math.max(
        0, Vectors.dot(isospinWeights(), Vectors.tabulate(SHAPES - 1, i -> structure.at(i, 0))));
  }

  /**
   * The nuclides of a target that have a spin, yet give no spin-dependent signal for lack of data.
   */
  public List<String> leftOut(Target target) {
    return target.components().stream()
        .map(Target.Component::nuclide)
        .filter(each -> usesSpin() && (each.protons() % 2 != 0 || each.massNumber() % 2 != 0))
        .filter(
            each ->
                spins.isEmpty() ? SpinStructure.of(each) == null : !spins.containsKey(each.name()))
        .map(Nuclide::name)
        .toList();
  }

  /** The least speed in km/s at which a WIMP of some GeV gives a nuclide a recoil in keV. */
  public double minimumSpeed(double wimpMass, Nuclide nuclide, double recoilKev) {
    if (migdal != null) {
      return Migdal.minimumSpeed(wimpMass, nuclide, recoilKev);
    }
    double root = Math.sqrt(recoilKev);
    double elastic = Kinematics.alpha(wimpMass, nuclide.mass()) * root;
    return splitting == 0 ? elastic : Math.abs(elastic + lift(nuclide) / root);
  }

  /** The same for many recoils of the nucleus, each given as its square root. */
  public double[] minimumSpeeds(double wimpMass, Nuclide nuclide, double[] roots) {
    double alpha = Kinematics.alpha(wimpMass, nuclide.mass());
    double lift = lift(nuclide);
    return splitting == 0
        ? Vectors.times(roots, alpha)
        : Vectors.tabulate(roots.length, i -> Math.abs(alpha * roots[i] + lift / roots[i]));
  }

  /**
   * β of v = |α √Q + β/√Q|, which is |m_N Q/μ + δ| / √(2 m_N Q) (Tucker-Smith and Weiner,
   * hep-ph/0101138).
   */
  private double lift(Nuclide nuclide) {
    return Constants.LIGHT_SPEED
        * splitting
        * Math.sqrt(Constants.GEV_PER_KEV / (2 * nuclide.mass()));
  }

  /** The recoil in keV that needs the least speed. */
  public double easiestRecoil(double wimpMass, Nuclide nuclide) {
    return migdal != null
        ? migdal.threshold(nuclide.element())
        : Math.abs(lift(nuclide)) / Kinematics.alpha(wimpMass, nuclide.mass());
  }

  /** The largest recoil in keV that a WIMP of some km/s gives; 0 if it gives none. */
  public double largestRecoil(double wimpMass, Nuclide nuclide, double speed) {
    if (migdal != null) {
      return Math.pow(speed / Migdal.minimumSpeed(wimpMass, nuclide, 1), 2);
    }
    double alpha = Kinematics.alpha(wimpMass, nuclide.mass());
    double square = speed * speed - 4 * alpha * lift(nuclide);
    return square < 0 ? 0 : Math.pow((speed + Math.sqrt(square)) / (2 * alpha), 2);
  }

  /** One of a nuclide's shapes, against the recoil energy in keV. */
  public static DoubleUnaryOperator shape(int index, Nuclide nuclide, FormFactor formFactor) {
    SpinStructure structure = SpinStructure.of(nuclide);
    return index == 0
        ? formFactor.squared(nuclide)
        : energy -> structure == null ? 0 : structure.at(index - 1, nuclide.momentum(energy));
  }

  /** The weight of each shape in the {@link #response}. */
  public double[] shapeWeights(Nuclide nuclide, FormFactor formFactor) {
    SpinStructure structure =
        usesSpin() && !isOwn(formFactor.of(nuclide.element())) ? SpinStructure.of(nuclide) : null;
    double atRest = structure == null ? 0 : structureAtRest(structure);
    double share =
        atRest > 0 && throughSpin(nuclide) > 0 ? throughSpin(nuclide) / enhancement(nuclide) : 0;
    double[] isospin = isospinWeights();
    return Vectors.tabulate(
        SHAPES, i -> i == 0 ? 1 - share : share == 0 ? 0 : share * isospin[i - 1] / atRest);
  }

  /**
   * How a nuclide's cross section falls with the recoil energy in keV; 1 at no recoil, unless the
   * mediator has no mass.
   */
  public DoubleUnaryOperator response(Nuclide nuclide, FormFactor formFactor) {
    return mediated(nuclide, structure(nuclide, formFactor));
  }

  /** The same without the {@link #propagator}. */
  public DoubleUnaryOperator structure(Nuclide nuclide, FormFactor formFactor) {
    double[] weights = shapeWeights(nuclide, formFactor);
    if (weights[0] == 1) {
      return formFactor.squared(nuclide);
    }
    List<DoubleUnaryOperator> shapes =
        IntStream.range(0, SHAPES).mapToObj(i -> shape(i, nuclide, formFactor)).toList();
    return energy -> {
      double sum = 0;
      for (int i = 0; i < SHAPES; i++) {
        sum += weights[i] == 0 ? 0 : weights[i] * shapes.get(i).applyAsDouble(energy);
      }
      return Math.max(0, sum);
    };
  }

  /** For a reader, such as "spin-dependent, ap : an = 1 : 0". */
  public String words() {
    String symbol = kind == Kind.SPIN_DEPENDENT ? "a" : kind == Kind.VECTOR ? "b" : "f";
    return Description.word(kind)
        + (kind == Kind.SPIN_INDEPENDENT && proton == 1 && neutron == 1
            ? ""
            : ", "
                + symbol
                + "p : "
                + symbol
                + "n = "
                + Digits.of(proton, 3)
                + " : "
                + Digits.of(neutron, 3))
        + (admixture.equals(Admixture.NONE) ? "" : ", with a spin-dependent part")
        + (splitting == 0 ? "" : ", splitting " + Digits.of(splitting, 3) + " keV")
        + (isContact()
            ? ""
            : mediatorMass == 0
                ? ", mediator without mass"
                : ", mediator of " + Digits.of(mediatorMass / GEV_PER_MEV, 3) + " MeV")
        + (migdal == null ? "" : ", through Migdal's effect");
  }
}
