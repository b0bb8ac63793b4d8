package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;

/**
 * How recoils become recorded events. Energies are on the recorded scale, in keV.
 *
 * @param efficiency the chance that a recoil is kept; null for 1
 * @param background counts/day/kg/keV as recorded, averaged over the live time; null for none
 * @param backgroundHalfLife in days, used in simulation only; infinite for a steady background
 * @param resolution the Gaussian σ, used in simulation only
 */
public record Response(
    @Nullable Curve efficiency,
    @Nullable Curve background,
    double backgroundHalfLife,
    Quenching quenching,
    double resolution)
    implements Serializable {
  public static final Response IDEAL =
      new Response(null, null, Double.POSITIVE_INFINITY, Quenching.none(), 0);

  public double efficiencyAt(double energy) {
    return efficiency == null ? 1 : efficiency.at(energy);
  }

  public double backgroundAt(double energy) {
    return background == null ? 0 : background.at(energy);
  }

  /** The corrections that the default estimators make and the published ones do not. */
  public List<String> corrections() {
    List<String> names = new ArrayList<>();
    if (efficiency != null) {
      names.add("efficiency");
    }
    if (background != null) {
      names.add("background");
    }
    if (!quenching.equals(Quenching.none())) {
      names.add("quenching");
    }
    return names;
  }
}
