package org.wimpscope.engine.ensemble;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.simulate.CountGenerator;
import org.wimpscope.engine.simulate.EventGenerator;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Summary;

/** Runs any one experiment of a scenario. Thread-safe; costly to build, cheap to run. */
public final class Experiments {
  /**
   * Raise it when the same seed would give other trials: stored tallies are then worked out anew.
   */
  public static final int VERSION = 2;

  /** From this many events a detector, drawing counts is cheaper than drawing events. */
  private static final double COUNTS_FROM = 20_000;

  @FunctionalInterface
  private interface Generator {
    Summary draw(UniformRandomProvider random, boolean withTimes);
  }

  private final Scenario scenario;
  private final List<Instrument> instruments = new ArrayList<>();
  private final List<Generator> generators = new ArrayList<>();
  private final Map<String, TrueValues> truths = new LinkedHashMap<>();

  public Experiments(Scenario scenario) {
    this.scenario = scenario;
    for (Scenario.Source source : scenario.sources()) {
      EventModel model = source.model(scenario.truth());
      instruments.add(new Instrument(source.setup()));
      generators.add(generator(model));
      truths.put(source.setup().detector().name(), new TrueValues(model));
    }
  }

  private Generator generator(EventModel model) {
    Scenario.Draw draw = scenario.draw();
    if (draw == Scenario.Draw.COUNTS
        || (draw == Scenario.Draw.AUTO && model.expectedEvents() >= COUNTS_FROM)) {
      CountGenerator counts = new CountGenerator(model);
      return counts::experiment;
    }
    EventGenerator events = new EventGenerator(model);
    FoldPlan plan = new FoldPlan(model.setup());
    return (random, withTimes) -> events.experiment(plan, random, withTimes);
  }

  private boolean wants(Scenario.Group group) {
    return scenario.groups().contains(group);
  }

  /**
   * What each detector saw in one experiment; its energies do not depend on whether times are
   * wanted.
   */
  public List<Observation> observe(long experiment, boolean withTimes) {
    List<Observation> observations = new ArrayList<>();
    for (int k = 0; k < instruments.size(); k++) {
      UniformRandomProvider random =
          RandomStreams.of(scenario.seed(), scenario.index(), experiment, k);
      observations.add(
          Observation.of(instruments.get(k), generators.get(k).draw(random, withTimes)));
    }
    return observations;
  }

  /** The results of one experiment: the same IDs in the same order every time. */
  public List<Trial> run(long experiment) {
    Estimates estimates = new Estimates(observe(experiment, needsTimes()), scenario.options());
    List<Trial> trials = new ArrayList<>();
    double trueMass = scenario.truth().wimp().mass();
    if (wants(Scenario.Group.MASS)) {
      Outcome<MassFit> fit = estimates.mass();
      trials.add(Trial.ofMass(trueMass, fit));
      trials.add(
          Trial.test(
              "mass.goodness_of_fit", fit.flatMap(MassFit::goodnessOfFit).map(ChiSquared::pValue)));
    }
    if (needsMass()) {
      new SpectralTrials(scenario.groups(), truths, estimates, experiment, trials).addAll(trueMass);
    }
    if (needsTimes()) {
      new ModulationTrials(scenario, truths, trials).addAll(estimates);
    }
    return trials;
  }

  private boolean needsMass() {
    return wants(Scenario.Group.SPEEDS)
        || wants(Scenario.Group.CROSS_SECTION)
        || wants(Scenario.Group.PUBLISHED)
        || wants(Scenario.Group.EARLIER);
  }

  private boolean needsTimes() {
    return wants(Scenario.Group.MODULATION) || wants(Scenario.Group.PERIOD_SCAN);
  }
}
