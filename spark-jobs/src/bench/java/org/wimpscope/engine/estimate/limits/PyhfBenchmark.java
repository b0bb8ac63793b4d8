package org.wimpscope.engine.estimate.limits;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.SignalEstimates;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.study.Study;

/**
 * XENONnT's model at 6 GeV against pyhf on its export, each on one core. It stands in the package
 * of the limits, since they have no public way to one toy.
 */
public final class PyhfBenchmark {
  private static final double MASS = 6;

  /** Prints the seconds of one toy and of one limit. */
  private static final String PYHF =
      """
      import json, sys, time, numpy, pyhf, scipy.optimize
      workspace = pyhf.Workspace(json.load(open(sys.argv[1])))
      model, limit = workspace.model(), float(sys.argv[2])
      data, config = workspace.data(model), model.config
      numpy.random.seed(1)
      def toy():
          truth = config.suggested_init()
          truth[config.poi_index] = limit
          drawn = model.make_pdf(numpy.array(truth)).sample((1,))[0]
          pyhf.infer.test_statistics.tmu_tilde(
              limit, drawn, model, truth, config.suggested_bounds(), config.suggested_fixed())
      def upper():
          excess = lambda mu: pyhf.infer.hypotest(mu, data, model) - 0.1
          found = scipy.optimize.brentq(excess, limit / 2, limit * 2, rtol=1e-3)
          assert abs(found / limit - 1) < 0.02, found
      def seconds(work, count):
          start = time.perf_counter()
          for _ in range(count):
              work()
          return (time.perf_counter() - start) / count
      toy()
      print("seconds", seconds(toy, 10), seconds(upper, 1))
      """;

  private PyhfBenchmark() {}

  /** The seconds of one toy and of one limit: ours, and then pyhf's. */
  public static double[] seconds(Path folder, String python) throws Exception {
    Study study = Cli.study(Cli.ROOT.resolve("conf/reference/xenonnt-s2only.yaml"));
    Map<String, Observation> observations = new LinkedHashMap<>();
    study
        .detectors()
        .forEach(
            each ->
                observations.put(
                    each.name(), each.binned().read(Cli.STORAGE, each, false).observation()));
    SignalEstimates estimates =
        new Estimates(List.copyOf(observations.values()), study.options()).signal();
    List<SearchedDetector> searched = estimates.search().searched();
    SignalModel signal = SignalModel.inHalo(searched, List.of(MASS)).get(0);
    Model model = signal.model();
    Data data =
        signal.data(
            searched,
            each ->
                observations.get(each.name()).histogram().stream()
                    .mapToDouble(Observation.EnergyBin::count)
                    .toArray());
    double[] truth = model.stated();
    truth[0] = new Asymptotics(model, data, 0.9).observed();
    Toys toys = new Toys(model, model.edges());
    Profile profile = new Profile(model);
    double toy =
        seconds(
            10_000,
            i -> {
              Data drawn = toys.drawWithConstraints(truth, Toys.stream(i)).compacted(model);
              try {
                return profile.best(drawn, profile.at(drawn, truth[0], truth)).deviance();
              } catch (Profile.NoConvergence failed) {
                return Double.NaN;
              }
            });
    double limit = seconds(1000, i -> new Asymptotics(model, data, 0.9).observed());

    HistFactory exported = estimates.export(MASS).get();
    Path file = Cli.write(folder.resolve("xenonnt.json"), Json.pretty(exported.workspace()));
    String printed =
        Shell.run(folder, "env", "OMP_NUM_THREADS=1", python, "-c", PYHF, file, exported.limit());
    String[] theirs = printed.substring(printed.lastIndexOf("seconds")).strip().split(" ");
    return new double[] {toy, limit, Double.parseDouble(theirs[1]), Double.parseDouble(theirs[2])};
  }

  /** Of one call, after as many to warm up. */
  private static double seconds(int count, IntToDoubleFunction work) {
    long failed = Arrays.stream(Vectors.tabulate(count, work)).filter(Double::isNaN).count();
    System.err.println("  " + failed + " of " + count + " do not converge");
    long start = System.nanoTime();
    Vectors.tabulate(count, work);
    return (System.nanoTime() - start) / 1e9 / count;
  }
}
