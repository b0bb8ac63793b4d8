package org.wimpscope.engine.summary;

import java.util.Arrays;
import org.wimpscope.engine.math.Chebyshev;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Nucleus;

/**
 * 1/F² against √Q from a table of quintics, several times faster than the formula. Each piece is
 * checked against the formula when it is built; where it falls short, the formula is used.
 */
final class InverseFormFactor {
  private static final int PIECES = 512;
  private static final int TERMS = 6;
  private static final double TOLERANCE = 1e-13;

  private final Nucleus nucleus;
  private final double weightLimit;
  private final double rootLow;
  private final double piecesPerRoot;
  private final double[] coefficients = new double[(PIECES + 1) * TERMS];

  InverseFormFactor(Setup setup) {
    nucleus = setup.nucleus();
    weightLimit = nucleus.weightLimit();
    rootLow = Math.sqrt(setup.detector().low());
    double rootHigh = Math.sqrt(Math.min(setup.detector().high(), weightLimit));
    piecesPerRoot = PIECES / (rootHigh - rootLow);
    Arrays.fill(coefficients, Double.NaN);
    // A table's kinks could lie between the points that are checked.
    if (rootHigh > rootLow && setup.formFactor() instanceof FormFactor.Model) {
      for (int piece = 0; piece < PIECES; piece++) {
        fit(piece);
      }
    }
  }

  private void fit(int piece) {
    double[] fitted = Chebyshev.coefficients(node -> exact(root(piece, node)), 0.5, TERMS);
    System.arraycopy(fitted, 0, coefficients, piece * TERMS, TERMS);
    for (double node : new double[] {-0.5, 0, 0.5}) {
      if (!(Math.abs(polynomial(piece, node) / exact(root(piece, node)) - 1) < TOLERANCE)) {
        coefficients[piece * TERMS] = Double.NaN;
      }
    }
  }

  private double root(int piece, double offset) {
    return rootLow + (piece + 0.5 + offset) / piecesPerRoot;
  }

  private double exact(double root) {
    return 1 / nucleus.formFactorSquared(root * root);
  }

  private double polynomial(int piece, double d) {
    double[] c = coefficients;
    int i = piece * TERMS;
    double d2 = d * d;
    return c[i] + d * c[i + 1] + d2 * (c[i + 2] + d * c[i + 3] + d2 * (c[i + 4] + d * c[i + 5]));
  }

  /** 1/F² for some energies within the detector's range and their roots; 0 where none is summed. */
  void fill(double[] energies, double[] roots, int count, double[] into) {
    for (int i = 0; i < count; i++) {
      // An event at exactly 0 keV would have an infinite weight 1/√Q.
      into[i] = energies[i] < weightLimit && energies[i] > 0 ? at(roots[i]) : 0;
    }
  }

  private double at(double root) {
    double position = (root - rootLow) * piecesPerRoot - 0.5;
    double shifted = position + WholeNumbers.SHIFT;
    double value =
        polynomial(WholeNumbers.ofShifted(shifted), position - (shifted - WholeNumbers.SHIFT));
    return Double.isNaN(value) ? exact(root) : value;
  }
}
