package org.wimpscope.engine.estimate.stability;

import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.math.Vectors;

/** A number for each bin of energy, whose mean over some events is tested; and how it scatters. */
final class EventScore {
  /** The flanks of a line are looked for this share of the energy to either side. */
  private static final double REACH = 0.06;

  /** Below this many standard deviations the normal law serves. */
  private static final double NORMAL = 3;

  private final double[] values;
  private final double[] shares;

  /** Of one event. */
  final double spread;

  /** Centred on a spectrum, which must hold events. */
  EventScore(double[] raw, double[] spectrum) {
    shares = Vectors.times(spectrum, 1 / Vectors.sum(spectrum));
    double mean = Vectors.dot(raw, shares);
    values = Arrays.stream(raw).map(value -> value - mean).toArray();
    spread = Math.sqrt(Vectors.dot(MathArrays.ebeMultiply(values, values), shares));
  }

  /**
   * It is positive where the spectrum falls, so its mean rises with the gain; most so at a line.
   */
  static EventScore ofGain(double[] energies, double[] spectrum) {
    double[] below = Vectors.cumulative(spectrum);
    double[] raw = new double[energies.length];
    for (int bin = 1; bin + 1 < raw.length; bin++) {
      double width = (energies[bin + 1] - energies[bin - 1]) / 2;
      int reach =
          (int)
              Math.max(
                  1, Math.min(Math.min(bin, raw.length - 1 - bin), REACH * energies[bin] / width));
      double before = below[bin] - below[bin - reach];
      double after = below[bin + 1 + reach] - below[bin + 1];
      // A few events more keep chance from giving an empty stretch a large say.
      raw[bin] = (before - after) / (before + after + 10);
    }
    return new EventScore(raw, spectrum);
  }

  /** Over some events by bin. */
  double sum(double[] counts) {
    return Vectors.dot(values, counts);
  }

  /**
   * A normal pull of the mean of so many events, made smaller where the score's own tail is
   * heavier. That tail follows from tilting its distribution exponentially until it has this mean.
   */
  double tempered(double pull, double events) {
    if (Math.abs(pull) < NORMAL) {
      return pull;
    }
    double mean = Math.abs(pull) * spread / Math.sqrt(events);
    double sign = Math.signum(pull);
    double most = 0;
    for (double tilt = mean / spread / spread / 64; tilt * spread < 50; tilt *= 1.05) {
      double generating = 0;
      for (int bin = 0; bin < values.length; bin++) {
        generating += shares[bin] > 0 ? shares[bin] * Math.exp(sign * tilt * values[bin]) : 0;
      }
      double rate = tilt * mean - Math.log(generating);
      if (!(rate > most)) {
        break;
      }
      most = rate;
    }
    return sign * Math.min(Math.abs(pull), Math.sqrt(2 * events * most));
  }
}
