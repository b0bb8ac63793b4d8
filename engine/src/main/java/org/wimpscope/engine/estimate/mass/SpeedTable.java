package org.wimpscope.engine.estimate.mass;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Kinematics;

/**
 * For one trial mass: the events of every detector in common bins of speed, and the chance p_k(v) =
 * c_k h_k(v) / Σ c_j h_j(v) that one of them came from detector k, with h = F² ε. At the true mass
 * the halo cancels from p. Arrays are indexed by bin × detectors + detector.
 */
final class SpeedTable {
  private static final int MAX_NEWTON_STEPS = 60;

  /** Twice the log-likelihood still to be gained at which the fit of the c_k stops. */
  private static final double CONVERGED = 1e-3;

  private final int detectors;
  private final double[] alphas;
  private final double[] slopes;
  private final double[] lows;
  private final double[] highs;
  private final double[] signal;
  private final double[] background;
  private final double[] shares;
  private final double[] totals;
  private int bins;
  private @Nullable Cholesky information;

  /**
   * Fills and fits the table.
   *
   * @param ranges the range of u of each spectrum
   * @param reach the u of each spectrum beyond which finer bins would be wasted
   */
  SpeedTable(
      List<RecoilSpectrum> spectra,
      Interval[] ranges,
      double[] reach,
      int resolution,
      double mass) {
    detectors = spectra.size();
    alphas = new double[detectors];
    slopes = new double[detectors];
    double[] ends = new double[2 * detectors];
    double top = 0;
    for (int k = 0; k < detectors; k++) {
      alphas[k] = spectra.get(k).nucleus().alpha(mass);
      slopes[k] = Kinematics.alphaSlope(mass, spectra.get(k).nucleus().mass());
      ends[2 * k] = alphas[k] * ranges[k].low();
      ends[2 * k + 1] = alphas[k] * ranges[k].high();
      top = Math.max(top, alphas[k] * reach[k]);
    }
    double[] breaks = ends.clone();
    Arrays.sort(breaks);
    top = Math.min(top, breaks[breaks.length - 2]);
    int capacity = resolution + breaks.length;
    lows = new double[capacity];
    highs = new double[capacity];
    totals = new double[capacity];
    signal = new double[capacity * detectors];
    background = new double[capacity * detectors];
    shares = new double[capacity * detectors];
    // Every end of a range is a bin edge, so a detector sees a bin whole or not at all.
    for (int i = 1; i + 2 < breaks.length; i++) {
      double to = Math.min(top, breaks[i + 1]);
      if (to > breaks[i] * (1 + 1e-12)) {
        int count = (int) Math.ceil(resolution * (to - breaks[i]) / (top - breaks[1]));
        addBins(spectra, ends, breaks[i], to, count);
      }
    }
    fitShares();
  }

  private void addBins(
      List<RecoilSpectrum> spectra, double[] ends, double from, double to, int count) {
    double width = (to - from) / count;
    int seeing = 0;
    for (int k = 0; k < detectors; k++) {
      seeing += ends[2 * k] <= from && ends[2 * k + 1] >= to ? 1 : 0;
    }
    if (seeing < 2) {
      return;
    }
    for (int k = 0; k < detectors; k++) {
      if (ends[2 * k] <= from && ends[2 * k + 1] >= to) {
        fillColumn(spectra.get(k), k, from / alphas[k], width / alphas[k], count);
      }
    }
    for (int i = 0; i < count; i++) {
      lows[bins] = from + i * width;
      highs[bins++] = from + (i + 1) * width;
    }
  }

  private void fillColumn(RecoilSpectrum spectrum, int k, double from, double width, int count) {
    Acceptance acceptance = spectrum.acceptance();
    double position = acceptance.position(from);
    double events = spectrum.eventsBelow(position);
    double expected = spectrum.backgroundBelow(position);
    double accepted = acceptance.acceptanceBelow(position);
    for (int i = 0; i < count; i++) {
      position = acceptance.position(from + (i + 1) * width);
      double nextEvents = spectrum.eventsBelow(position);
      double nextExpected = spectrum.backgroundBelow(position);
      double nextAccepted = acceptance.acceptanceBelow(position);
      if (nextAccepted > accepted) {
        int at = (bins + i) * detectors + k;
        background[at] = nextExpected - expected;
        signal[at] = nextEvents - events - background[at];
        shares[at] = nextAccepted - accepted;
      }
      events = nextEvents;
      expected = nextExpected;
      accepted = nextAccepted;
    }
  }

  /** Maximises the likelihood over ln c_k by Newton's method. */
  private void fitShares() {
    double[] observed = new double[detectors];
    double[] factors = new double[detectors];
    for (int j = 0; j < bins; j++) {
      for (int k = 0; k < detectors; k++) {
        observed[k] += signal[j * detectors + k];
        factors[k] += shares[j * detectors + k];
      }
    }
    for (int k = 0; k < detectors; k++) {
      // A detector without signal here has c_k = 0, and says nothing about the mass.
      boolean takesPart = observed[k] > 1e-9 && factors[k] > 0;
      factors[k] = takesPart ? observed[k] / factors[k] : 0;
      observed[k] = takesPart ? observed[k] : 0;
      for (int j = 0; j < bins; j++) {
        if (takesPart) {
          totals[j] += signal[j * detectors + k];
        } else {
          signal[j * detectors + k] = 0;
          background[j * detectors + k] = 0;
        }
      }
    }
    double limit = 2;
    double previousLargest = 0;
    for (int iteration = 0; iteration < MAX_NEWTON_STEPS; iteration++) {
      double[] gradient = observed.clone();
      Cholesky curvature = new Cholesky(rescale(factors, gradient));
      double[] step = curvature.solve(gradient);
      if (Vectors.dot(step, gradient) < CONVERGED) {
        information = curvature;
        return;
      }
      double largest = 0;
      for (double each : step) {
        largest = Math.abs(each) > Math.abs(largest) ? each : largest;
      }
      // A step that turns back has overshot; shorter ones cannot circle for ever.
      limit = largest * previousLargest < 0 ? limit / 2 : limit;
      previousLargest = largest;
      for (int k = 0; k < detectors; k++) {
        factors[k] = Math.exp(step[k] * Math.min(1, limit / Math.abs(largest)));
      }
    }
  }

  /**
   * Multiplies the c_k by factors, takes the expected counts off the gradient; returns −Hessian.
   */
  private double[][] rescale(double[] factors, double[] gradient) {
    double[][] curvature = new double[detectors][detectors];
    for (int j = 0; j < bins; j++) {
      int row = j * detectors;
      double sum = 0;
      for (int k = 0; k < detectors; k++) {
        shares[row + k] *= factors[k];
        sum += shares[row + k];
      }
      double inverse = sum > 0 ? 1 / sum : 0;
      for (int k = 0; k < detectors; k++) {
        shares[row + k] *= inverse;
        double expected = totals[j] * shares[row + k];
        gradient[k] -= expected;
        curvature[k][k] += expected;
        for (int l = 0; l <= k; l++) {
          curvature[k][l] -= expected * shares[row + l];
        }
      }
    }
    return curvature;
  }

  /** g_k(v) = v² ∂ln α_k/∂ln m: how a wrong mass shows. */
  double[] massShape() {
    double[] shape = new double[bins * detectors];
    for (int j = 0; j < bins; j++) {
      double speed = (lows[j] + highs[j]) / 2;
      for (int k = 0; k < detectors; k++) {
        shape[j * detectors + k] = speed * speed * slopes[k];
      }
    }
    return shape;
  }

  /** A power of the speed's rank among all events, from −1 to 1, for some detectors only. */
  double[] rankShape(IntPredicate applies, int power) {
    double[] shape = new double[bins * detectors];
    double all = Arrays.stream(totals).map(Math::abs).sum();
    double below = 0;
    for (int j = 0; j < bins; j++) {
      double value = Math.pow((2 * below + Math.abs(totals[j])) / all - 1, power);
      below += Math.abs(totals[j]);
      for (int k = 0; k < detectors; k++) {
        shape[j * detectors + k] = applies.test(k) ? value : 0;
      }
    }
    return shape;
  }

  /** Turns a shape g into e: centred over the detectors, with the directions of the c_k removed. */
  double[] project(double[] shape) {
    centre(shape);
    double[] overlap = new double[detectors];
    for (int j = 0; j < bins; j++) {
      for (int k = 0; k < detectors; k++) {
        overlap[k] += totals[j] * shares[j * detectors + k] * shape[j * detectors + k];
      }
    }
    double[] offsets = requireNonNull(information).solve(overlap);
    for (int j = 0; j < bins; j++) {
      for (int k = 0; k < detectors; k++) {
        shape[j * detectors + k] -= offsets[k];
      }
    }
    centre(shape);
    return shape;
  }

  private void centre(double[] shape) {
    for (int row = 0; row < bins * detectors; row += detectors) {
      double mean = 0;
      for (int k = 0; k < detectors; k++) {
        mean += shares[row + k] * shape[row + k];
      }
      for (int k = 0; k < detectors; k++) {
        shape[row + k] = shares[row + k] > 0 ? shape[row + k] - mean : 0;
      }
    }
  }

  /** Σ e over the events, less the background's expected part. */
  double score(double[] projected) {
    return Vectors.dot(projected, signal);
  }

  double covariance(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < bins; j++) {
      for (int at = j * detectors; at < (j + 1) * detectors; at++) {
        sum += (totals[j] * shares[at] + background[at]) * a[at] * b[at];
      }
    }
    return sum;
  }

  /** z(m), which rises through 0 at the true mass; NaN if no speeds are shared. */
  double z() {
    if (information == null || bins == 0) {
      return Double.NaN;
    }
    double[] e = project(massShape());
    double variance = covariance(e, e);
    double roundingNoise = 1e-20 * sharedEvents() * Math.pow(highs[bins - 1], 4);
    return variance > roundingNoise ? score(e) / Math.sqrt(variance) : Double.NaN;
  }

  /** The signal events at speeds that two detectors see. */
  double sharedEvents() {
    return Vectors.sum(totals);
  }

  /** The entry of a shape for detector k at u = √Q; 0 outside the shared speeds. */
  double entry(double[] shape, int k, double root) {
    double speed = alphas[k] * root;
    int found = Arrays.binarySearch(lows, 0, bins, speed);
    int bin = found >= 0 ? found : -found - 2;
    return bin >= 0 && speed < highs[bin] ? shape[bin * detectors + k] : 0;
  }
}
