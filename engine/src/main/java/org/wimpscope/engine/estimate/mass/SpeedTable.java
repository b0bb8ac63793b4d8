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
 * the halo cancels from p. Arrays are indexed by detector × capacity + bin, so that the long loops
 * run over neighbours.
 */
final class SpeedTable {
  private static final int MAX_NEWTON_STEPS = 60;

  /** Twice the log-likelihood still to be gained at which the fit of the c_k stops. */
  private static final double CONVERGED = 1e-3;

  private final RecoilSpectrum[] spectra;
  private final Interval[] ranges;
  private final double[] reach;
  private final int resolution;
  private final int detectors;
  private final int capacity;
  private final double[] alphas;
  private final double[] slopes;
  private final double[] lows;
  private final double[] highs;
  private final double[] signal;
  private final double[] background;
  private final double[] shares;
  private final double[] totals;
  private final double[] edges;
  private final double[] shapeOfZ;
  private final double[][] curvature;

  /** For each bin, whatever a step needs. */
  private final double[] scratch;

  private int bins;
  private @Nullable Cholesky information;

  /**
   * An empty table.
   *
   * @param ranges the range of u of each spectrum
   * @param reach the u of each spectrum beyond which finer bins would be wasted
   */
  SpeedTable(List<RecoilSpectrum> spectra, Interval[] ranges, double[] reach, int resolution) {
    this.spectra = spectra.toArray(RecoilSpectrum[]::new);
    this.ranges = ranges;
    this.reach = reach;
    this.resolution = resolution;
    detectors = spectra.size();
    capacity = resolution + 2 * detectors;
    alphas = new double[detectors];
    slopes = new double[detectors];
    lows = new double[capacity];
    highs = new double[capacity];
    totals = new double[capacity];
    scratch = new double[capacity];
    edges = new double[capacity + 1];
    signal = new double[capacity * detectors];
    background = new double[capacity * detectors];
    shares = new double[capacity * detectors];
    shapeOfZ = new double[capacity * detectors];
    curvature = new double[detectors][detectors];
  }

  /** Fills and fits the table, in place of what it held. */
  SpeedTable at(double mass) {
    bins = 0;
    information = null;
    Arrays.fill(totals, 0);
    Arrays.fill(signal, 0);
    Arrays.fill(background, 0);
    Arrays.fill(shares, 0);
    double[] ends = new double[2 * detectors];
    double top = 0;
    for (int k = 0; k < detectors; k++) {
      alphas[k] = spectra[k].nucleus().alpha(mass);
      slopes[k] = Kinematics.alphaSlope(mass, spectra[k].nucleus().mass());
      ends[2 * k] = alphas[k] * ranges[k].low();
      ends[2 * k + 1] = alphas[k] * ranges[k].high();
      top = Math.max(top, alphas[k] * reach[k]);
    }
    double[] breaks = ends.clone();
    Arrays.sort(breaks);
    top = Math.min(top, breaks[breaks.length - 2]);
    // Every end of a range is a bin edge, so a detector sees a bin whole or not at all.
    for (int i = 1; i + 2 < breaks.length; i++) {
      double to = Math.min(top, breaks[i + 1]);
      if (to > breaks[i] * (1 + 1e-12)) {
        int count = (int) Math.ceil(resolution * (to - breaks[i]) / (top - breaks[1]));
        addBins(ends, breaks[i], to, count);
      }
    }
    fitShares();
    return this;
  }

  private void addBins(double[] ends, double from, double to, int count) {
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
        fillColumn(spectra[k], k, from / alphas[k], width / alphas[k], count);
      }
    }
    for (int i = 0; i < count; i++) {
      lows[bins] = from + i * width;
      highs[bins++] = from + (i + 1) * width;
    }
  }

  private void fillColumn(RecoilSpectrum spectrum, int k, double from, double width, int count) {
    Acceptance acceptance = spectrum.acceptance();
    // The tables are seldom in the nearest cache, so each is read in a loop of its own.
    double[] positions = edges;
    for (int i = 0; i <= count; i++) {
      positions[i] = acceptance.position(from + i * width);
    }
    int first = k * capacity + bins;
    double accepted = acceptance.acceptanceBelow(positions[0]);
    for (int i = 0; i < count; i++) {
      double next = acceptance.acceptanceBelow(positions[i + 1]);
      shares[first + i] = next - accepted;
      accepted = next;
    }
    double events = spectrum.eventsBelow(positions[0]);
    double expected = spectrum.backgroundBelow(positions[0]);
    for (int i = 0, at = first; i < count; i++, at++) {
      double nextEvents = spectrum.eventsBelow(positions[i + 1]);
      double nextExpected = spectrum.backgroundBelow(positions[i + 1]);
      if (shares[at] > 0) {
        background[at] = nextExpected - expected;
        signal[at] = nextEvents - events - background[at];
      } else {
        shares[at] = 0;
      }
      events = nextEvents;
      expected = nextExpected;
    }
  }

  /** Maximises the likelihood over ln c_k by Newton's method. */
  private void fitShares() {
    double[] observed = new double[detectors];
    double[] factors = new double[detectors];
    for (int k = 0; k < detectors; k++) {
      int from = k * capacity;
      double accepted = 0;
      double events = 0;
      for (int at = from; at < from + bins; at++) {
        events += signal[at];
        accepted += shares[at];
      }
      if (events > 1e-9 && accepted > 0) {
        observed[k] = events;
        factors[k] = events / accepted;
        for (int j = 0; j < bins; j++) {
          totals[j] += signal[from + j];
        }
      } else {
        // A detector without signal here has c_k = 0, and says nothing about the mass.
        Arrays.fill(signal, from, from + bins, 0);
        Arrays.fill(background, from, from + bins, 0);
      }
    }
    double limit = 2;
    double previousLargest = 0;
    for (int iteration = 0; iteration < MAX_NEWTON_STEPS; iteration++) {
      double[] gradient = observed.clone();
      Cholesky factored = new Cholesky(rescale(factors, gradient));
      double[] step = factored.solve(gradient);
      if (Vectors.dot(step, gradient) < CONVERGED) {
        information = factored;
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
    double[] inverses = scratch;
    Arrays.fill(inverses, 0);
    for (int k = 0; k < detectors; k++) {
      double factor = factors[k];
      for (int j = 0, at = k * capacity; j < bins; j++, at++) {
        inverses[j] += factor * shares[at];
      }
    }
    for (int j = 0; j < bins; j++) {
      inverses[j] = inverses[j] > 0 ? 1 / inverses[j] : 0;
    }

    for (int k = 0; k < detectors; k++) {
      double factor = factors[k];
      double missing = gradient[k];
      double own = 0;
      for (int j = 0, at = k * capacity; j < bins; j++, at++) {
        double share = shares[at] * factor * inverses[j];
        double expected = totals[j] * share;
        shares[at] = share;
        missing -= expected;
        own = own + expected - expected * share;
      }
      gradient[k] = missing;
      curvature[k][k] = own;
      for (int l = 0; l < k; l++) {
        curvature[k][l] = -overlap(k, shares, l);
      }
    }
    return curvature;
  }

  /** Σ over the bins of detector k's expected events, times one detector's part of some values. */
  private double overlap(int k, double[] values, int l) {
    double sum = 0;
    for (int j = 0; j < bins; j++) {
      sum += totals[j] * shares[k * capacity + j] * values[l * capacity + j];
    }
    return sum;
  }

  /** g_k(v) = v² ∂ln α_k/∂ln m: how a wrong mass shows. */
  double[] massShape() {
    return massShape(new double[shares.length]);
  }

  private double[] massShape(double[] shape) {
    for (int k = 0; k < detectors; k++) {
      double slope = slopes[k];
      for (int j = 0; j < bins; j++) {
        double speed = (lows[j] + highs[j]) / 2;
        shape[k * capacity + j] = speed * speed * slope;
      }
    }
    return shape;
  }

  /** A power of the speed's rank among all events, from −1 to 1, for some detectors only. */
  double[] rankShape(IntPredicate applies, int power) {
    double[] shape = new double[shares.length];
    double all = 0;
    for (double total : totals) {
      all += Math.abs(total);
    }
    double below = 0;
    for (int j = 0; j < bins; j++) {
      double value = Math.pow((2 * below + Math.abs(totals[j])) / all - 1, power);
      below += Math.abs(totals[j]);
      for (int k = 0; k < detectors; k++) {
        shape[k * capacity + j] = applies.test(k) ? value : 0;
      }
    }
    return shape;
  }

  /** Turns a shape g into e: centred over the detectors, with the directions of the c_k removed. */
  double[] project(double[] shape) {
    double[] overlaps = new double[detectors];
    centre(shape, overlaps);
    for (int k = 0; k < detectors; k++) {
      overlaps[k] = overlap(k, shape, k);
    }
    centre(shape, requireNonNull(information).solve(overlaps));
    return shape;
  }

  /** Takes each detector's offset from a shape, and then each bin's mean. */
  private void centre(double[] shape, double[] offsets) {
    double[] means = scratch;
    Arrays.fill(means, 0);
    for (int k = 0; k < detectors; k++) {
      double offset = offsets[k];
      for (int j = 0, at = k * capacity; j < bins; j++, at++) {
        means[j] += shares[at] * (shape[at] - offset);
      }
    }
    for (int k = 0; k < detectors; k++) {
      double offset = offsets[k];
      for (int j = 0, at = k * capacity; j < bins; j++, at++) {
        shape[at] = shares[at] > 0 ? shape[at] - offset - means[j] : 0;
      }
    }
  }

  /** Σ e over the events, less the background's expected part. */
  double score(double[] projected) {
    double sum = 0;
    for (int j = 0; j < bins; j++) {
      for (int k = 0, at = j; k < detectors; k++, at += capacity) {
        sum += projected[at] * signal[at];
      }
    }
    return sum;
  }

  double covariance(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < bins; j++) {
      for (int k = 0, at = j; k < detectors; k++, at += capacity) {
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
    double[] e = project(massShape(shapeOfZ));
    double variance = covariance(e, e);
    double roundingNoise = 1e-20 * sharedEvents() * Math.pow(Math.pow(highs[bins - 1], 2), 2);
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
    return bin >= 0 && speed < highs[bin] ? shape[k * capacity + bin] : 0;
  }
}
