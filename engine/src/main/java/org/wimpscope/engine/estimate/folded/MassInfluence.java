package org.wimpscope.engine.estimate.folded;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/**
 * How a fitted mass follows the counts and the constraints. That correlates it with all that is
 * estimated from the same events.
 */
public final class MassInfluence {
  final Problem problem;

  /** In GeV. It can reach far beyond the 68% interval, as to a secondary minimum. */
  final Interval plausible;

  /** By name, as in {@link Linearised#noise}; of z, so that all their squares add up to 1. */
  private final Map<String, double[]> ofCounts = new HashMap<>();

  private final Map<String, Double> ofParameters = new HashMap<>();

  MassInfluence(MassScore score, Interval plausible) {
    this.plausible = plausible;
    problem = score.conditional().problem;
    double length = Math.sqrt(Ragged.dot(score.noise(), score.noise()));
    double[][] noise = Ragged.map(score.noise(), each -> length > 0 ? each / length : 0);
    for (int k = 0; k + 1 < noise.length; k++) {
      ofCounts.put(problem.detectors().get(k).spectrum.detector().name(), noise[k]);
    }
    List<Parameter> parameters = score.conditional().model.parameters();
    for (int i = 0; i < parameters.size(); i++) {
      ofParameters.put(parameters.get(i).name(), noise[noise.length - 1][i]);
    }
  }

  /** Of a mass that was found from the shapes of these spectra in another way. */
  public static MassInfluence at(List<RecordedSpectrum> spectra, double mass) {
    return new MassInfluence(
        MassScore.of(new ConditionalFit(Problem.whole(spectra, false), mass, null)),
        new Interval(mass, mass));
  }

  /** By parameter, for a mass with some error. A higher z puts its root lower. */
  public Map<String, Double> impacts(double error) {
    Map<String, Double> impacts = new HashMap<>(ofParameters);
    impacts.replaceAll((name, share) -> -share * error);
    return impacts;
  }

  /** Of z with a sum around another conditional fit, which has the same bins. */
  double covariance(ConditionalFit other, double[][] noise) {
    double sum = 0;
    for (int k = 0; k + 1 < noise.length; k++) {
      double[] counts = ofCounts.get(other.problem.detectors().get(k).spectrum.detector().name());
      sum += counts == null ? 0 : Vectors.dot(counts, noise[k]);
    }
    List<Parameter> parameters = other.model.parameters();
    for (int i = 0; i < parameters.size(); i++) {
      sum += ofParameters.getOrDefault(parameters.get(i).name(), 0.0) * noise[noise.length - 1][i];
    }
    return sum;
  }
}
