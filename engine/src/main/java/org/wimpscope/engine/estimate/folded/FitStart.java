package org.wimpscope.engine.estimate.folded;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.math.Vectors;

/**
 * Where a {@link ConditionalFit}'s fit starts: near another's end if there is one, and at the right
 * size.
 */
final class FitStart {
  private FitStart() {}

  /** A parameter's value in the near fit, or else the stated one. */
  static double value(Parameter parameter, @Nullable ConditionalFit near) {
    return near == null ? parameter.stated() : near.valueOf(parameter);
  }

  /** The model's values, with those of the halo. */
  static double[] of(Problem problem, Model model, int amplitudes, @Nullable ConditionalFit near) {
    int first = model.parameters().size();
    double[] values = new double[first + amplitudes];
    for (int i = 0; i < first; i++) {
      values[i] = value(model.parameters().get(i), near);
    }
    problem.detectors().forEach(each -> liftBackgrounds(each, model, values, near == null));
    double[] ofNear = near == null ? new double[0] : near.halo();
    double[] halo = new double[values.length];
    for (int i = 0; i < amplitudes; i++) {
      // The near fit's amplitudes are stretched over this basis.
      halo[first + i] =
          ofNear.length < 2 || amplitudes < 2
              ? 1
              : Vectors.interpolate(ofNear, i * (ofNear.length - 1.0) / (amplitudes - 1));
    }
    Jacobian withoutHalo = model.at(values);
    matchScales(problem, model, withoutHalo.means(), withoutHalo.spread(halo), values, halo);
    return values;
  }

  /** A barrier needs each background above 0. One of unknown size gets a share of the events. */
  private static void liftBackgrounds(
      BinnedSpectrum detector, Model model, double[] values, boolean isFirst) {
    List<Sample> backgrounds = detector.channel.backgrounds();
    for (Sample background : backgrounds) {
      for (Sample.Factor factor : background.factors()) {
        Parameter size = factor.parameter();
        double events = isFirst ? Vectors.sum(detector.counts) / (backgrounds.size() + 3) : 0;
        // A factor that detectors share starts as it is stated.
        if (!size.isConstrained() && factor.slope() == 1) {
          int index = model.indexOf(size);
          values[index] =
              Math.max(
                  isFirst ? 0 : values[index],
                  Math.max(HaloPenalty.BARRIER, events) / background.size());
        }
      }
    }
  }

  /** Scales the halo and each free scale so that they explain what the backgrounds leave. */
  private static void matchScales(
      Problem problem,
      Model model,
      double[][] backgrounds,
      double[][] signals,
      double[] values,
      double[] halo) {
    double[] wanted = new double[signals.length];
    double tiedWanted = 0;
    double tiedSignal = 0;
    for (int k = 0; k < wanted.length; k++) {
      BinnedSpectrum detector = problem.detectors().get(k);
      wanted[k] =
          Math.max(
              1 + 0.01 * detector.signalBound,
              Vectors.sum(detector.counts) - Vectors.sum(backgrounds[k]));
      tiedWanted += problem.isScaled(k) ? 0 : wanted[k];
      tiedSignal += problem.isScaled(k) ? 0 : Vectors.sum(signals[k]);
    }
    double factor = tiedSignal > 0 ? tiedWanted / tiedSignal : 1;
    Vectors.addScaled(values, factor, halo);
    for (int k : problem.scaled()) {
      double events = factor * Vectors.sum(signals[k]);
      values[model.indexOf(problem.detectors().get(k).logScale)] +=
          events > 0 ? Math.log(wanted[k] / events) : 0;
    }
  }
}
