package org.wimpscope.jobs.bench;

import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.study.Scenarios;

/** One folded fit of the mass on three detectors, their models included, on one core. */
final class MassBenchmark {
  private static final String FEW = "three-250";

  private static final int WARM_UPS = 3;

  private MassBenchmark() {}

  static void run(int rounds) throws Exception {
    List<String> studies = List.of("three-1e9", "uncertain-5000", "uncertain-1e9");
    Race race = new Race().add(FEW, fit(FEW, WARM_UPS + rounds));
    studies.forEach(name -> race.add(name, fit(name, WARM_UPS + rounds)));
    race.run(WARM_UPS, rounds);
    studies.forEach(name -> race.report("the folded mass, " + name, name, FEW));
  }

  /** Each call fits the next experiment, with new instruments. */
  private static Callable<Object> fit(String name, int count) {
    Scenario scenario =
        Scenarios.grid(Cli.study(Cli.ROOT.resolve("conf/coverage/folded/" + name + ".yaml")))
            .get(1);
    Experiments experiments = new Experiments(scenario);
    Iterator<List<Observation>> drawn =
        LongStream.range(0, count).mapToObj(i -> experiments.observe(i, false)).toList().iterator();
    return () ->
        new Estimates(
                drawn.next().stream()
                    .map(each -> Observation.of(new Instrument(each.setup()), each.summary()))
                    .toList(),
                scenario.options())
            .mass()
            .fromShapes();
  }
}
