package org.wimpscope.engine;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.ensemble.EnsembleTally;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/** Detectors and ensembles that many tests share. */
public final class Fixtures {
  public static final LiveTime SIX_YEARS =
      LiveTime.continuous(Times.startOfYear(2020), Times.startOfYear(2026));

  private Fixtures() {}

  /** An ideal detector that runs for six years, with the thesis's form factor. */
  public static Setup setup(String target, double low, double high) {
    Detector detector =
        Detector.ideal(target, target, low, high).withExposure(new Exposure(SIX_YEARS, null, null));
    return new Setup(
        detector, EnergyBins.standard(low, high), FormFactor.Model.WOODS_SAXON, Cycle.ANNUAL);
  }

  public static Setup withExposure(Setup setup, LiveTime live, Double massKg) {
    return setup.withDetector(setup.detector().withExposure(new Exposure(live, massKg, null)));
  }

  public static Setup withResponse(Setup setup, Response response) {
    return setup.withDetector(setup.detector().withResponse(response));
  }

  public static Scenario scenario(
      List<Setup> setups, Truth truth, Double events, Double givenMass, Scenario.Group... groups) {
    return new Scenario(
        0,
        setups.stream().map(setup -> new Scenario.Source(setup, events)).toList(),
        truth,
        new Options(givenMass, null, Map.of()),
        Set.of(groups),
        Scenario.Draw.AUTO,
        20_261_220);
  }

  public static EnsembleTally run(Scenario scenario, int count) {
    Experiments experiments = new Experiments(scenario);
    EnsembleTally tally = new EnsembleTally();
    IntStream.range(0, count).parallel().mapToObj(experiments::run).toList().forEach(tally::add);
    return tally;
  }
}
