package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.Collections;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Target;

/**
 * One detector and the part of its data that is analysed.
 *
 * @param low start of the range [low, high) of recorded energies, in keV; or of positions among its
 *     {@link Observables}
 */
public record Detector(
    String name, Target target, double low, double high, Response response, Exposure exposure)
    implements Serializable {
  public Detector {
    Checks.require(
        low >= 0 && high > low && Double.isFinite(high), "the energy range needs 0 <= low < high");
    Checks.require(high - low >= 1e-6 * high, "the energy range is too narrow to bin");
  }

  /** The cells in which its events are counted, if it records observables; else 0. */
  public int gridCells() {
    Observables observables = response.observables();
    return observables == null ? 0 : observables.cells();
  }

  /** Perfect efficiency, no background, no quenching, and an unknown exposure. */
  public static Detector ideal(String name, String target, double low, double high) {
    return new Detector(name, Target.parse(target), low, high, Response.IDEAL, Exposure.UNKNOWN);
  }

  public Detector withExposure(Exposure changed) {
    return new Detector(name, target, low, high, response, changed);
  }

  public Detector withResponse(Response changed) {
    return new Detector(name, target, low, high, changed, exposure);
  }

  /** True if it records no signal, and only measures backgrounds. */
  public boolean isControlRegion() {
    return response.kind().isControlRegion();
  }

  /** True if a nuisance parameter or a free factor of some name acts on both. */
  public boolean sharesParameterWith(Detector other) {
    return !Collections.disjoint(response.parameterNames(), other.response.parameterNames());
  }
}
