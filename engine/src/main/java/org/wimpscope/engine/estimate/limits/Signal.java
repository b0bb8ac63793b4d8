package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;

/**
 * One event of signal, shared among some channels.
 *
 * @param spectra by channel, as a {@link Channel} holds them
 * @param perStrength the events at a {@link Hypothesis}'s unit strength
 */
record Signal(double[][][] spectra, double perStrength) implements Serializable {
  /** From the spectra at unit strength. */
  static Signal of(List<double[][]> events) {
    double total = events.stream().mapToDouble(Signal::total).sum();
    return new Signal(
        events.stream()
            .map(
                spectrum ->
                    Arrays.stream(spectrum)
                        .map(each -> Vectors.times(each, total > 0 ? 1 / total : 0))
                        .toArray(double[][]::new))
            .toArray(double[][][]::new),
        total);
  }

  /** At each of some masses in the chosen halo. */
  static List<Signal> inHalo(List<SearchedDetector> searched, List<Double> masses) {
    List<Hypothesis> hypotheses = masses.stream().map(Hypothesis::inHalo).toList();
    List<List<double[][]>> byDetector =
        searched.stream()
            .map(detector -> detector.see(hypotheses).stream().map(SignalTemplate::binned).toList())
            .toList();
    return IntStream.range(0, masses.size())
        .mapToObj(j -> of(byDetector.stream().map(each -> each.get(j)).toList()))
        .toList();
  }

  private static double total(double[][] spectrum) {
    double[] unshifted = spectrum[spectrum.length / 2];
    return unshifted[unshifted.length - 1];
  }
}
