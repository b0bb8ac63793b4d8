package org.wimpscope.jobs.study;

import java.util.List;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * The keys of a study that only `predict` uses. An empty list leaves the choice to the command.
 *
 * @param energies of the spectrum, in keV
 * @param masses of the forecast, in GeV
 * @param upperEnergies of the forecast, in keV
 * @param exposures multiples of the stated ones, at which limits and discoveries are forecast
 */
public record PredictSettings(
    List<Double> energies,
    List<Double> masses,
    List<Double> upperEnergies,
    List<Double> exposures) {
  /** The threshold is the highest of the detectors'. */
  static PredictSettings read(Field root, double threshold) {
    Field forecast = root.get("forecast").allowing("wimp_masses", "upper_energies", "exposures");
    return new PredictSettings(
        root.get("energies").numbers(field -> field.between(0, 1e6)),
        forecast.get("wimp_masses").numbers(TruthSpec::wimpMass),
        forecast
            .get("upper_energies")
            .numbers(field -> field.between(1.01 * threshold + 1e-6, 1e6)),
        forecast.get("exposures").numbers(field -> field.between(1e-6, 1e6)));
  }
}
