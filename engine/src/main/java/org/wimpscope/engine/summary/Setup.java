package org.wimpscope.engine.summary;

import java.io.Serializable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Nucleus;

/** A detector with everything else that is needed to fold and to estimate from its events. */
public record Setup(Detector detector, EnergyBins bins, FormFactor formFactor, Cycle cycle)
    implements Serializable {
  public Setup {
    Checks.require(
        bins.low(0) == detector.low() && bins.high(bins.count() - 1) == detector.high(),
        "the bins must span the detector's energy range");
  }

  /** Standard bins, Helm's form factor and the annual cycle. */
  public static Setup standard(Detector detector) {
    EnergyBins bins = EnergyBins.standard(detector.low(), detector.high());
    return new Setup(detector, bins, FormFactor.Model.HELM, Cycle.ANNUAL);
  }

  public Setup withDetector(Detector changed) {
    return new Setup(changed, bins, formFactor, cycle);
  }

  public Setup withExposure(Exposure changed) {
    return withDetector(detector.withExposure(changed));
  }

  public Nucleus nucleus() {
    return new Nucleus(detector.target(), formFactor);
  }
}
