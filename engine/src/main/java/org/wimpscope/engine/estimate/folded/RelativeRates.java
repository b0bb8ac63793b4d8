package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;

/**
 * The detectors' rates relative to the largest one's, measured with no halo model near one mass and
 * one interaction, and the χ² of any other couplings against them.
 */
final class RelativeRates {
  /** Stands for couplings under which a detector that has a signal would have none. */
  static final double IMPOSSIBLE = 1e30;

  final ConditionalFit conditional;

  private final LinearFit fit;

  /** The detectors with a free scale. */
  private final int[] scaled;

  private final int first;
  private final Cholesky errors;

  /** By detector. */
  private final List<List<Part>> parts = new ArrayList<>();

  private final double[][] atFit;

  /** One nuclide, by shape: its events, then what it adds to the estimate of each scale. */
  private record Part(Nuclide nuclide, double[][] sums) {}

  private RelativeRates(
      ConditionalFit conditional, LinearFit fit, int[] scaled, Interaction interaction) {
    this.conditional = conditional;
    this.fit = fit;
    this.scaled = scaled;
    first = fit.steps().length - scaled.length;

    errors =
        new Cholesky(
            IntStream.range(first, first + scaled.length)
                .mapToObj(
                    a -> Arrays.copyOfRange(fit.covariance()[a], first, first + scaled.length))
                .toArray(double[][]::new));
    DoubleUnaryOperator eta = conditional.etaTilde();
    while (parts.size() < conditional.problem.detectors().size()) {
      int k = parts.size();
      parts.add(
          conditional.fitted(k).parts(conditional.mass, 0, eta).stream()
              .map(
                  part ->
                      new Part(
                          part.nuclide(),
                          Arrays.stream(part.byShape())
                              .map(signal -> sums(k, Vectors.times(signal, conditional.gain(k))))
                              .toArray(double[][]::new)))
              .toList());
    }
    atFit = sumsUnder(interaction);
  }

  /** Null if the counts do not tell the rates. The conditional fit's scales must be free. */
  static @Nullable RelativeRates of(
      ConditionalFit conditional, Interaction interaction, boolean isMassFitted) {
    if (conditional.basis.size() == 0) {
      return null;
    }
    Linearised around = new Linearised(conditional, conditional.fineBasis());
    int[] scaled = conditional.problem.scaled();
    List<double[][]> directions = new ArrayList<>();
    if (isMassFitted) {
      directions.add(around.byMass());
    }
    for (int index : conditional.scales()) {
      directions.add(around.jacobian.column(index));
    }
    LinearFit fit = LinearFit.of(around, directions, true);
    return fit == null ? null : new RelativeRates(conditional, fit, scaled, interaction);
  }

  private double[] sums(int detector, double[] signal) {
    return Vectors.tabulate(
        1 + scaled.length,
        a ->
            a == 0
                ? Vectors.sum(signal)
                : Vectors.dot(fit.weights()[first + a - 1][detector], signal));
  }

  /** By detector. */
  private double[][] sumsUnder(Interaction interaction) {
    double[][] sums = new double[parts.size()][1 + scaled.length];
    for (int k = 0; k < sums.length; k++) {
      FormFactor formFactor =
          conditional.problem.detectors().get(k).spectrum.model().setup().formFactor();
      for (Part part : parts.get(k)) {
        double enhancement = interaction.enhancement(part.nuclide);
        double[] shares =
            enhancement > 0 ? interaction.shapeWeights(part.nuclide, formFactor) : null;
        for (int shape = 0; shares != null && shape < part.sums.length; shape++) {
          Vectors.addScaled(sums[k], enhancement * shares[shape], part.sums[shape]);
        }
      }
    }
    return sums;
  }

  /** How many rates are measured. */
  int count() {
    return scaled.length;
  }

  /** The largest error of a rate, in logarithm. */
  double largestError() {
    return IntStream.range(first, first + scaled.length)
        .mapToDouble(fit::error)
        .max()
        .orElseThrow();
  }

  double chi2(Interaction other) {
    double chi2 = errors.chi2(residuals(other));
    return Double.isFinite(chi2) ? chi2 : IMPOSSIBLE;
  }

  private double[] withMass() {
    return Arrays.copyOfRange(fit.covariance()[0], first, first + scaled.length);
  }

  /**
   * In ln m: how far the mass lies from the conditional fit's, if the rates are those of some
   * couplings. 0 if it is given.
   */
  double massStep(Interaction other) {
    double step =
        first == 0 ? 0 : fit.steps()[0] - Vectors.dot(withMass(), errors.solve(residuals(other)));
    return Double.isFinite(step) ? step : 0;
  }

  /** Of that step. */
  double massError() {
    return first == 0
        ? 0
        : Math.sqrt(Math.max(0, fit.covariance()[0][0] - errors.chi2(withMass())));
  }

  /**
   * Other couplings change each detector's rate, and through its spectrum's shape the estimates
   * too.
   */
  private double[] residuals(Interaction other) {
    double[][] sums = sumsUnder(other);
    double[] logs = Vectors.tabulate(sums.length, k -> Math.log(sums[k][0] / atFit[k][0]));
    double ofLargest =
        IntStream.range(0, sums.length)
            .filter(k -> Arrays.binarySearch(scaled, k) < 0)
            .mapToDouble(k -> logs[k])
            .sum();
    double[] residuals = new double[scaled.length];
    for (int a = 0; a < scaled.length; a++) {
      residuals[a] =
          conditional.valueOf(conditional.problem.detectors().get(scaled[a]).logScale)
              + fit.steps()[first + a]
              - (logs[scaled[a]] - ofLargest);
      for (int k = 0; k < sums.length; k++) {
        residuals[a] -= sums[k][a + 1] * atFit[k][0] / sums[k][0] - atFit[k][a + 1];
      }
    }
    return residuals;
  }
}
