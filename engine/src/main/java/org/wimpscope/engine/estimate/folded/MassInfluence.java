package org.wimpscope.engine.estimate.folded;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.math.Vectors;

/**
 * A fitted mass's error, and how it follows the counts. It correlates the mass with all that is
 * estimated from the same events.
 */
public final class MassInfluence {
  final Problem problem;

  /** By detector, as in {@link Linearised#noise}; of z, so its squares add up to 1. */
  final Map<String, double[]> noise = new HashMap<>();

  MassInfluence(MassScore score) {
    problem = score.pilot().problem;
    double length = Math.sqrt(Linearised.dot(score.noise(), score.noise()));
    for (int k = 0; k < score.noise().length; k++) {
      noise.put(
          problem.blocks().get(k).spectrum.detector().name(),
          Vectors.times(score.noise()[k], length > 0 ? 1 / length : 0));
    }
  }

  /** Of a mass that was found from the shapes of these spectra in another way. */
  public static MassInfluence at(List<RecordedSpectrum> spectra, double mass) {
    Problem problem = Problem.whole(spectra, false);
    return new MassInfluence(
        MassScore.of(new Pilot(problem, mass, Pilot.componentsFor(problem), null)));
  }
}
