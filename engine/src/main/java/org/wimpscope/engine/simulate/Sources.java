package org.wimpscope.engine.simulate;

import java.util.Arrays;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Halo;

/**
 * What one response records, before the triggers of any runs: the signal at each phase of the
 * cycle, and then each group of {@link Decays}.
 *
 * @param rates counts per kg and day, by source and cell
 * @param signalAtPhase the sums of the signal's, before they are sharpened
 * @param stretch multiplies the energies of the triggers' efficiencies
 */
record Sources(DetectorModel model, double[][] rates, double[] signalAtPhase, double stretch) {
  /** The kg days are those of the backgrounds. */
  static Sources of(DetectorModel model, Truth truth, Decays decays, double kgDays) {
    double[][] signal = model.signal(truth.wimp(), truth.halo().throughCycle());
    if (truth.injected() != null) {
      inject(signal, truth.injected().fraction());
    }
    double[][] rates = Arrays.copyOf(sharpen(signal), Halo.PHASES + decays.groups());
    for (int g = 0; g < decays.groups(); g++) {
      int group = g;
      rates[Halo.PHASES + g] =
          Vectors.times(
              model.backgrounds().expected(kgDays, c -> decays.holds(group, c)), 1 / kgDays);
    }
    return new Sources(model, rates, Arrays.stream(signal).mapToDouble(Vectors::sum).toArray(), 1);
  }

  /** With other rates, and another stretch. */
  Sources varied(double[][] others, double changed) {
    return new Sources(
        model,
        others,
        Vectors.tabulate(
            Halo.PHASES,
            phase ->
                signalAtPhase[phase] > 0
                    ? signalAtPhase[phase] * Vectors.sum(others[phase]) / Vectors.sum(rates[phase])
                    : 0),
        changed);
  }

  /**
   * Straight lines between the phases would flatten the modulation by 0.08%, a full error at 10⁹
   * events. Taking off a twelfth of the second difference makes up for that.
   */
  private static double[][] sharpen(double[][] phases) {
    double[][] sharpened = new double[Halo.PHASES][];
    for (int phase = 0; phase < Halo.PHASES; phase++) {
      double[] before = phases[(phase + Halo.PHASES - 1) % Halo.PHASES];
      double[] here = phases[phase];
      double[] after = phases[(phase + 1) % Halo.PHASES];
      sharpened[phase] =
          Vectors.tabulate(
              here.length, i -> Math.max(0, here[i] - (before[i] - 2 * here[i] + after[i]) / 12));
    }
    return sharpened;
  }

  /** Replaces the halo's own modulation by the same fraction at every energy. */
  private static void inject(double[][] phases, double fraction) {
    for (int cell = 0; cell < phases[0].length; cell++) {
      double mean = 0;
      for (double[] phase : phases) {
        mean += phase[cell] / Halo.PHASES;
      }
      for (int phase = 0; phase < Halo.PHASES; phase++) {
        phases[phase][cell] = mean * (1 + fraction * Math.cos(2 * Math.PI * phase / Halo.PHASES));
      }
    }
  }
}
