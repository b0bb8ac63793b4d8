package org.wimpscope.engine.ensemble;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.analysis.CalibratedMass;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.BinnedGenerator;
import org.wimpscope.engine.simulate.CountGenerator;
import org.wimpscope.engine.simulate.EventGenerator;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.MonthCounts;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.simulate.Variations;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;

/** Runs any one experiment of a scenario. Thread-safe; costly to build, cheap to run. */
public final class Experiments {
  /**
   * Raise it when the same seed would give other trials: stored tallies are then worked out anew.
   */
  public static final int VERSION = 7;

  /** From this many events a detector, drawing counts is cheaper than drawing events. */
  private static final double COUNTS_FROM = 20_000;

  @FunctionalInterface
  private interface Generator {
    Drawn draw(
        Instrument instrument,
        UniformRandomProvider random,
        ToDoubleFunction<String> normal,
        boolean withTimes);
  }

  /** What a detector saw, and the model that it was drawn from. */
  private record Drawn(Observation observation, Supplier<EventModel> model) {}

  private final Scenario scenario;
  private final List<Instrument> instruments = new ArrayList<>();
  private final List<Generator> generators = new ArrayList<>();
  private final Map<String, TrueValues> truths = new LinkedHashMap<>();

  private final Estimates.Searches searches;
  private final Lazy<LimitTrials> limits;
  private final Function<Estimates.Searches, LimitTrials> limitsOf;

  /** True if each experiment measures some background anew, and so has models of its own. */
  private final boolean drawsSamples;

  /** In cm²: what the events amount to, at the density that the limits assume. */
  private final double trueCrossSection;

  public Experiments(Scenario scenario) {
    this.scenario = scenario;
    List<EventModel> models =
        scenario.sources().stream().map(source -> source.model(scenario.truth())).toList();
    double strength = strength(models);
    for (EventModel model : models) {
      instruments.add(
          new Instrument(
              scenario.sources().get(instruments.size()).setup(),
              model.signalKgDays() > 0 && strength > 0 ? model.signalKgDays() / strength : null));
      generators.add(generator(model));
      truths.put(model.setup().detector().name(), new TrueValues(model));
    }
    Wimp wimp = scenario.truth().wimp();
    trueCrossSection =
        strength * wimp.crossSection() * wimp.density() / scenario.options().limits().density();
    searches = Estimates.Searches.of(instruments, scenario.options());
    Lazy<SpeedDistribution> speeds = new Lazy<>(models.get(0)::seenSpeeds);
    limitsOf =
        own ->
            new LimitTrials(own.ofSpectra().get(), wimp, speeds.get(), strength, trueCrossSection);
    limits = new Lazy<>(() -> limitsOf.apply(searches));
    drawsSamples =
        instruments.stream()
            .anyMatch(each -> each.setup().detector().response().hasStatisticalErrors());
  }

  /**
   * The signal over what the truth's cross section would give with the stated exposures. Set
   * numbers of events amount to a cross section so many times as large; the exposures make up for
   * the rest.
   */
  private static double strength(List<EventModel> models) {
    double events = 0;
    double atTruth = 0;
    for (EventModel model : models) {
      Double kgDays = model.setup().detector().exposure().total();
      if (kgDays != null && model.signalKgDays() > 0) {
        double signal = Math.max(0, model.expectedEvents() - model.expectedBackground());
        events += signal;
        atTruth += signal * kgDays / model.signalKgDays();
      }
    }
    return events > 0 ? events / atTruth : 0;
  }

  private Generator generator(EventModel model) {
    Response response = model.setup().detector().response();
    boolean needsMonths = fitsTime() && response.grid() == null && response.energyStep() == 0;
    if (!response.kind().edges().isEmpty()) {
      return inBins(model);
    }
    if (response.hasConstraints()) {
      Variations variations = new Variations(model);
      return (instrument, random, normal, withTimes) -> {
        Variations.Drawn drawn = variations.experiment(random, normal, withTimes);
        if (needsMonths && withTimes) {
          new MonthCounts(drawn.model().get()).addTo(drawn.summary(), random);
        }
        return new Drawn(Observation.ofSimulated(instrument, drawn.summary()), drawn.model());
      };
    }
    Scenario.Draw draw = scenario.draw();
    if (draw == Scenario.Draw.COUNTS
        || (draw == Scenario.Draw.AUTO && model.expectedEvents() >= COUNTS_FROM)) {
      CountGenerator counts = new CountGenerator(model);
      Lazy<MonthCounts> months = new Lazy<>(() -> new MonthCounts(model));
      return (instrument, random, normal, withTimes) -> {
        Summary summary = counts.experiment(random, withTimes);
        if (needsMonths && withTimes) {
          months.get().addTo(summary, random);
        }
        return new Drawn(Observation.ofSimulated(instrument, summary), () -> model);
      };
    }
    EventGenerator events = new EventGenerator(model);
    FoldPlan plan =
        needsMonths
            ? FoldPlan.ofArchive(model.setup(), Span.ALL, false, null)
            : new FoldPlan(model.setup(), Span.ALL, false);
    return (instrument, random, normal, withTimes) ->
        new Drawn(
            withTimes
                    || model.expectedEvents() >= COUNTS_FROM
                    || response.energyStep() > 0
                    || model.setup().detector().gridCells() > 0
                ? Observation.ofSimulated(instrument, events.experiment(plan, random, withTimes))
                : Observation.ofEnergies(instrument, plan, events.energies(random)),
            () -> model);
  }

  /** For a count, or for net rates. */
  private static Generator inBins(EventModel model) {
    BinnedGenerator bins = new BinnedGenerator(model);
    return (instrument, random, normal, withTimes) ->
        new Drawn(Observation.ofStatedBins(instrument, bins.draw(random, normal)), () -> model);
  }

  private boolean fitsTime() {
    return scenario.options().fitsTime();
  }

  private boolean wants(Scenario.Group group) {
    return scenario.groups().contains(group);
  }

  /**
   * What each detector saw in one experiment; its energies do not depend on whether times are
   * wanted.
   */
  public List<Observation> observe(long experiment, boolean withTimes) {
    return observe(draw(experiment, withTimes));
  }

  private List<Drawn> draw(long experiment, boolean withTimes) {
    ToDoubleFunction<String> normal =
        RandomStreams.normals(scenario.seed(), scenario.index(), experiment);
    return IntStream.range(0, generators.size())
        .mapToObj(
            k ->
                generators
                    .get(k)
                    .draw(
                        // The samples' streams follow those of the detectors.
                        instruments
                            .get(k)
                            .withSamplesDrawn(
                                RandomStreams.of(
                                    scenario.seed(),
                                    scenario.index(),
                                    experiment,
                                    generators.size() + k)),
                        RandomStreams.of(scenario.seed(), scenario.index(), experiment, k),
                        normal,
                        withTimes))
        .toList();
  }

  private static List<Observation> observe(List<Drawn> drawn) {
    return drawn.stream().map(Drawn::observation).toList();
  }

  /** A modulated share depends on the background and the exposure as they were drawn. */
  private Map<String, TrueValues> truthsAsDrawn(List<Drawn> drawn) {
    Map<String, TrueValues> varied = new HashMap<>(truths);
    drawn.stream()
        .map(each -> each.model().get())
        .filter(model -> model.setup().detector().response().hasConstraints())
        .forEach(model -> varied.put(model.setup().detector().name(), new TrueValues(model)));
    return varied;
  }

  /** The results of one experiment: the same IDs in the same order every time. */
  public List<Trial> run(long experiment) {
    List<Drawn> drawn =
        draw(
            experiment,
            needsTimes()
                || (fitsTime() && (wants(Scenario.Group.VERDICT) || wants(Scenario.Group.LIMITS))));
    Estimates.Searches own =
        drawsSamples ? Estimates.Searches.ofObserved(observe(drawn), scenario.options()) : searches;
    Estimates estimates = new Estimates(observe(drawn), scenario.options(), own, Workers.INLINE);
    List<Trial> trials = new ArrayList<>();
    double trueMass = scenario.truth().wimp().mass();
    if (wants(Scenario.Group.MASS)) {
      Outcome<MassEstimate> fit = estimates.mass().fromShapes();
      trials.add(Trial.ofMass(Trial.MASS, trueMass, fit));
      trials.add(
          Trial.test(
              "mass.goodness_of_fit",
              fit.flatMap(MassEstimate::goodnessOfFit).map(ChiSquared::pValue)));
      Outcome<CalibratedMass> calibrated = estimates.mass().calibrated();
      if (calibrated != null) {
        trials.add(Trial.ofCalibrated(trueMass, calibrated));
      }
      if (estimates.mass().hasRates()) {
        trials.add(Trial.ofMass(Trial.MASS_WITH_RATES, trueMass, estimates.mass().withRates()));
      }
    }
    if (wants(Scenario.Group.COUPLINGS)) {
      CouplingTrials.addRatios(trials, estimates.mass(), scenario.truth().wimp().interaction());
    }
    if (wants(Scenario.Group.SPLITTING)) {
      CouplingTrials.addSplitting(trials, estimates.mass(), scenario.truth().wimp());
    }
    if (needsMass()) {
      new SpectralTrials(scenario.groups(), truths, estimates, experiment, trials).addAll(trueMass);
    }
    if (needsTimes()) {
      new ModulationTrials(scenario, truthsAsDrawn(drawn), trials).addAll(estimates);
    }
    if (wants(Scenario.Group.MODULATED_WIMP)) {
      ModulationTrials.addWimp(trials, estimates.amplitudes(), trueMass, trueCrossSection);
    }
    if (wants(Scenario.Group.VERDICT)) {
      addVerdict(trials, estimates.signal().verdict());
    }
    if (wants(Scenario.Group.LIMITS) && searches.ofSpectra().get().hasExposure()) {
      (drawsSamples ? limitsOf.apply(own) : limits.get()).addTo(trials, estimates.signal());
    }
    return trials;
  }

  private static void addVerdict(List<Trial> trials, Verdict verdict) {
    Double p = verdict.pValue();
    trials.add(
        Trial.test(
            Trial.EXCESS, p == null ? Outcome.unavailable(verdict.reason()) : Outcome.of(p)));
    for (Verdict.State state : Verdict.State.values()) {
      trials.add(Trial.ofEvent(Trial.VERDICT + state.word(), state == verdict.state()));
    }
  }

  private boolean needsMass() {
    return wants(Scenario.Group.SPEEDS)
        || wants(Scenario.Group.CROSS_SECTION)
        || wants(Scenario.Group.PUBLISHED)
        || wants(Scenario.Group.EARLIER);
  }

  private boolean needsTimes() {
    return wants(Scenario.Group.MODULATION)
        || wants(Scenario.Group.PERIOD_SCAN)
        || wants(Scenario.Group.MODULATED_WIMP);
  }
}
