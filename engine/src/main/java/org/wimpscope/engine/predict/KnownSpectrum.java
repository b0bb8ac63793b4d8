package org.wimpscope.engine.predict;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunctionLagrangeForm;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Nucleus;

/**
 * A recoil spectrum over F², in any unit, between two recoil energies in keV.
 *
 * @param remark what a user should know about how it was made, or null
 */
public record KnownSpectrum(
    DoubleUnaryOperator reduced, double low, double high, @Nullable String remark) {
  /** A table is interpolated through this many neighbouring rows. */
  private static final int NEIGHBOURS = 6;

  /** A rise below this share is rounding. */
  private static final double ROUNDING = 1e-9;

  private static final int CHECKED_ENERGIES = 400;

  /** A spectrum that no speed distribution can give. */
  public static final class Impossible extends IllegalArgumentException {
    private static final long serialVersionUID = 1;
    private final int row;

    Impossible(int row, String cause) {
      super(cause);
      this.row = row;
    }

    /** The row of the table that is at fault, from 0. */
    public int row() {
      return row;
    }
  }

  /** From a formula for dR/dQ over F², between 0 and an energy. */
  public static KnownSpectrum ofFormula(DoubleUnaryOperator reduced, double high) {
    double[] energies = Vectors.tabulate(CHECKED_ENERGIES + 1, i -> high * i / CHECKED_ENERGIES);
    usableRows(energies, Arrays.stream(energies).map(reduced).toArray(), Double.POSITIVE_INFINITY);
    return new KnownSpectrum(reduced, 0, high, null);
  }

  /** From rows of energy and dR/dQ. The logarithm of the reduced spectrum is interpolated. */
  public static KnownSpectrum ofTable(double[] energies, double[] rates, Nucleus nucleus) {
    double[] reduced =
        Vectors.tabulate(
            rates.length, i -> rates[i] / nucleus.formFactorSquared(Math.max(0, energies[i])));
    int rows = usableRows(energies, reduced, nucleus.weightLimit());
    if (rows < 3) {
      throw new Impossible(0, "the spectrum needs at least three rows with a rate above 0");
    }
    Curve logs =
        new Curve(Arrays.copyOf(energies, rows), Vectors.tabulate(rows, i -> Math.log(reduced[i])));
    int used = Math.min(NEIGHBOURS, rows);
    DoubleUnaryOperator interpolated =
        energy -> {
          int from = Math.max(0, Math.min(rows - used, logs.segment(energy) + 1 - used / 2));
          return Math.exp(
              PolynomialFunctionLagrangeForm.evaluate(
                  Arrays.copyOfRange(logs.x(), from, from + used),
                  Arrays.copyOfRange(logs.y(), from, from + used),
                  energy));
        };
    boolean stoppedAtPole = rows < rates.length && rates[rows] > 0;
    return new KnownSpectrum(
        interpolated,
        logs.first(),
        logs.last(),
        stoppedAtPole
            ? "the spectrum is used up to "
                + Digits.of(logs.last())
                + " keV; beyond, F² is too small to divide by. End the table there"
            : null);
  }

  /** The number of rows before the spectrum reaches 0, or turns to noise near a zero of F. */
  private static int usableRows(double[] energies, double[] reduced, double weightLimit) {
    int usable = energies.length;
    for (int i = 0; i < energies.length; i++) {
      String at = " at " + Digits.of(energies[i]) + " keV";
      if (energies[i] < 0 || (i > 0 && energies[i] <= energies[i - 1])) {
        throw new Impossible(
            i, "the spectrum is unsorted" + at + ": energies must rise from 0 or above");
      }
      if (reduced[i] < 0) {
        throw new Impossible(i, "the spectrum is negative" + at);
      }
      boolean rises = i > 0 && !(reduced[i] <= reduced[i - 1] * (1 + ROUNDING));
      if (rises && energies[i] < weightLimit) {
        throw new Impossible(
            i,
            "the spectrum is rising"
                + at
                + " after division by F², so f1(v) would be negative; check form_factor, the target"
                + " and any efficiency");
      }
      usable = rises || reduced[i] == 0 ? Math.min(usable, i) : usable;
    }
    return usable;
  }
}
