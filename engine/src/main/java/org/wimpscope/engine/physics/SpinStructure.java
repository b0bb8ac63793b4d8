package org.wimpscope.engine.physics;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A nucleus's spin structure functions S00, S01 and S11, each exp(−u) Σ c_k u^k with u = q²b²/2.
 * The numbers are the fits of P. Klos, J. Menéndez, D. Gazit and A. Schwenk, Phys. Rev. D 88,
 * 083516 (arXiv:1304.7684), with two-body currents, at the middle of each band.
 *
 * @param lengthFm the oscillator length b
 * @param reach the u up to which the fits hold; beyond it the functions are taken for 0
 */
public record SpinStructure(
    String element,
    int massNumber,
    Interaction.Spin spin,
    double lengthFm,
    double reach,
    List<double[]> coefficients) {
  private static final List<SpinStructure> KNOWN =
      List.of(
          new SpinStructure(
              "F",
              19,
              new Interaction.Spin(0.5, 0.478, -0.002),
              1.7608,
              3,
              List.of(
                  series(
                      "0.108058 -0.143789 0.0680848 0.000407415 -0.0314817 0.0385933 -0.0293716"
                          + " 0.0152264 -0.00552655 0.00141965 -0.000256989 3.20688e-05"
                          + " -2.62562e-06 1.2695e-07 -2.74719e-09"),
                  series(
                      "0.167759 -0.286581 0.244497 -0.176999 0.134461 -0.0921638 0.0494464"
                          + " -0.0198425 0.005875 -0.0012697 0.000196948 -2.1279e-05 1.51602e-06"
                          + " -6.38405e-08 1.20003e-09"),
                  series(
                      "0.0660281 -0.137668 0.161957 -0.166004 0.152569 -0.111464 0.0609363"
                          + " -0.0246265 0.00735189 -0.00161496 0.00025766 -2.90407e-05 2.19205e-06"
                          + " -9.94286e-08 2.04873e-09"))),
          new SpinStructure(
              "Na",
              23,
              new Interaction.Spin(1.5, 0.224, 0.024),
              1.8032,
              5,
              List.of(
                  series(
                      "0.0325305 -0.0433531 0.0319487 -0.00568858 0.000267783 2.44643e-05"
                          + " -4.7962e-06 5.39846e-07 -3.24691e-08 8.09358e-10"),
                  series(
                      "0.0404609 -0.0677623 0.0660458 -0.0269059 0.00722875 -0.00145367 0.000208818"
                          + " -1.89848e-05 9.43875e-07 -1.93865e-08"),
                  series(
                      "0.0127243 -0.0248722 0.0275805 -0.0135587 0.0039391 -0.000728827 8.82003e-05"
                          + " -6.80402e-06 3.02566e-07 -5.815e-09"))),
          new SpinStructure(
              "Al",
              27,
              new Interaction.Spin(2.5, 0.326, 0.038),
              1.8405,
              5,
              List.of(
                  series(
                      "0.0888149 -0.117822 0.0631336 -0.00919554 0.000584421 0.000554484"
                          + " -0.000115453 1.40388e-05 -9.2183e-07 2.52336e-08"),
                  series(
                      "0.108031 -0.182354 0.149131 -0.0623283 0.0196187 -0.00407283 0.000605456"
                          + " -5.96107e-05 3.2862e-06 -7.69545e-08"),
                  series(
                      "0.0334384 -0.071022 0.0805917 -0.0514533 0.0221406 -0.00614292 0.00108899"
                          + " -0.000117175 6.93171e-06 -1.71376e-07"))),
          new SpinStructure(
              "Si",
              29,
              new Interaction.Spin(0.5, 0.016, 0.156),
              1.8575,
              5,
              List.of(
                  series(
                      "0.0140647 -0.0188522 0.0149891 -0.00542122 0.00117173 -0.000115932"
                          + " 2.47182e-05 -3.0448e-06 2.00549e-07 -5.46011e-09"),
                  series(
                      "-0.0176295 0.0301066 -0.0308628 0.0175759 -0.00678176 0.00169859"
                          + " -0.000300595 3.39713e-05 -2.08093e-06 5.28653e-08"),
                  series(
                      "0.00563416 -0.0121901 0.0156006 -0.0110712 0.00485653 -0.00128086"
                          + " 0.000208618 -2.04711e-05 1.1051e-06 -2.47894e-08"))),
          new SpinStructure(
              "Ge",
              73,
              new Interaction.Spin(4.5, 0.031, 0.439),
              2.1058,
              5,
              List.of(
                  series(
                      "0.215608 -0.578786 0.69802 -0.372 0.107576 -0.0182408 0.00217108"
                          + " -0.000207981 1.65907e-05 -5.95664e-07"),
                  series(
                      "-0.287562 0.844765 -1.13366 0.745494 -0.296646 0.078857 -0.0147852"
                          + " 0.00187401 -0.000142195 4.72898e-06"),
                  series(
                      "0.0972089 -0.308986 0.450727 -0.337355 0.154809 -0.0469625 0.0097156"
                          + " -0.00133058 0.000109084 -4.02514e-06"))),
          new SpinStructure(
              "I",
              127,
              new Interaction.Spin(2.5, 0.342, 0.031),
              2.2801,
              5,
              List.of(
                  series(
                      "0.092848 -0.252496 0.351982 -0.260427 0.11828 -0.0319614 0.00492618"
                          + " -0.000406546 1.55818e-05 -1.64934e-07"),
                  series(
                      "0.119382 -0.345408 0.515816 -0.421111 0.215622 -0.0691557 0.013785"
                          + " -0.00168267 0.000118375 -3.78243e-06"),
                  series(
                      "0.0389166 -0.119307 0.189835 -0.168819 0.0952229 -0.0343338 0.00786014"
                          + " -0.00111341 8.98377e-05 -3.17792e-06"))),
          new SpinStructure(
              "Xe",
              129,
              new Interaction.Spin(0.5, 0.01, 0.329),
              2.2853,
              10,
              List.of(
                  series(
                      "0.0547144 -0.146407 0.180603 -0.125526 0.0521484 -0.0126363 0.00176284"
                          + " -0.000132501 4.23423e-06 -1.68052e-09"),
                  series(
                      "-0.0791167 0.225715 -0.293581 0.215439 -0.0959137 0.0260514 -0.00433883"
                          + " 0.000432823 -2.37266e-05 5.45636e-07"),
                  series(
                      "0.028965 -0.0867525 0.115723 -0.085861 0.0384596 -0.0105918 0.00180025"
                          + " -0.000183841 1.03293e-05 -2.44338e-07"))),
          new SpinStructure(
              "Xe",
              131,
              new Interaction.Spin(1.5, -0.009, -0.272),
              2.2905,
              10,
              List.of(
                  series(
                      "0.0417857 -0.111132 0.171306 -0.132481 0.0630161 -0.0177684 0.00282192"
                          + " -0.000232247 7.81471e-06 1.25984e-09"),
                  series(
                      "-0.0602463 0.171349 -0.265846 0.211589 -0.103611 0.0311471 -0.00560929"
                          + " 0.000581416 -3.16217e-05 6.82201e-07"),
                  series(
                      "0.0219206 -0.0642919 0.0957262 -0.0727452 0.0338802 -0.00986454 0.00175888"
                          + " -0.000183629 1.01679e-05 -2.25247e-07"))));

  private static double[] series(String numbers) {
    return Arrays.stream(numbers.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  /** Null if there are no data. */
  public static @Nullable SpinStructure of(Nuclide nuclide) {
    for (SpinStructure each : KNOWN) {
      if (each.massNumber == nuclide.massNumber() && each.element.equals(nuclide.element())) {
        return each;
      }
    }
    return null;
  }

  /** S00, S01 or S11, by its index, at a momentum transfer in 1/fm. */
  public double at(int function, double momentum) {
    double u = Math.pow(momentum * lengthFm, 2) / 2;
    double[] terms = coefficients.get(function);
    double sum = 0;
    for (int k = terms.length - 1; k >= 0; k--) {
      sum = sum * u + terms[k];
    }
    return u <= reach ? Math.exp(-u) * sum : 0;
  }
}
