package org.wimpscope.engine.summary;

import java.io.Serializable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nucleus;

/** A detector with everything else that is needed to fold and to estimate from its events. */
public record Setup(
    Detector detector, EnergyBins bins, FormFactor formFactor, Cycle cycle, Interaction interaction)
    implements Serializable {
  /** Says what is amiss where {@link #isAsInThesis} is not. */
  public static final String BEYOND_THESIS =
      "only the built-in WIMP's elastic contact scattering, without spin structure, in a response"
          + " that is the same in all runs";

  public Setup {
    Checks.require(
        bins.low(0) == detector.low() && bins.high(bins.count() - 1) == detector.high(),
        "the bins must span the detector's energy range");
  }

  /**
   * For a spin-independent WIMP. The interaction is what the estimators assume; the sums do not
   * depend on it.
   */
  public Setup(Detector detector, EnergyBins bins, FormFactor formFactor, Cycle cycle) {
    this(detector, bins, formFactor, cycle, Interaction.SCALAR);
  }

  /** Standard bins, Helm's form factor and the annual cycle. */
  public static Setup standard(Detector detector) {
    EnergyBins bins = EnergyBins.standard(detector.low(), detector.high());
    return new Setup(detector, bins, FormFactor.Model.HELM, Cycle.ANNUAL);
  }

  /** True if the spectrum is F² η(α √Q), as the thesis's estimators take it to be. */
  public boolean isAsInThesis() {
    return detector.gridCells() == 0
        && !detector.response().changesWithRuns()
        && detector.response().signal() == null
        && interaction.followsFormFactor(formFactor);
  }

  /** Of the signal that is looked for. */
  public Deposit deposit() {
    SignalSpectra given = detector.response().signal();
    return given == null ? interaction.deposit() : given.deposit();
  }

  public Setup withDetector(Detector changed) {
    return new Setup(changed, bins, formFactor, cycle, interaction);
  }

  public Setup withExposure(Exposure changed) {
    return withDetector(detector.withExposure(changed));
  }

  public Nucleus nucleus() {
    return new Nucleus(detector.target(), formFactor);
  }
}
