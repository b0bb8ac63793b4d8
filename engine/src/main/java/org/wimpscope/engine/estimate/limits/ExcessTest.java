package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.inference.Executor;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.inference.ToyBatch;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.TimeSteps;

/**
 * Is there a signal above the stated backgrounds? The statistic q is the deviance that the best
 * signal of any mass gains. With few events under some signal, its distribution is simulated.
 * Thread-safe.
 */
public final class ExcessTest {
  /** With fewer background events than this under some mass's signal, experiments are simulated. */
  private static final double FEW = 10;

  private static final int BATCH = 2000;

  /** Toys: at first, and where those leave the p-value rough. */
  private static final int SOME = 4000;

  private static final int MANY = 40_000;
  private static final double ROUGH = 0.01;

  /** Toys of finite samples serve one experiment: none above this p-value, few below the next. */
  private static final double UNREMARKABLE = 0.05;

  private static final double CLEAR = 1e-4;

  /** Below this, more toys would not reach the p-value either. */
  private static final double OUT_OF_REACH = 1e-7;

  /**
   * Beyond the last so many toys, the chance is taken to fall as exp(−q/2), as a χ²'s tail does.
   */
  private static final int TAIL = 20;

  /**
   * What was found.
   *
   * @param sigmas the same as a one-sided normal deviate, and never negative
   * @param localSigmas the same without the look-elsewhere effect, at the mass that gains the most
   */
  public record Excess(double pValue, double sigmas, double localSigmas) {}

  private final List<SearchedDetector> searched;
  private final List<SignalModel> signals;

  /** By their number and the point around which they are drawn. */
  private final Map<List<Object>, Simulated> toys = new ConcurrentHashMap<>();

  /** With few steps of time, in which toys are affordable. */
  private final Lazy<ExcessTest> coarse;

  /** Of the largest gain, and of the gain at each mass. */
  private record Simulated(Distribution largest, List<Lazy<Distribution>> atMass) {}

  /** The detectors are sorted, so that the toys do not depend on their order. */
  ExcessTest(List<SearchedDetector> detectors) {
    searched = detectors.stream().sorted(Comparator.comparing(SearchedDetector::name)).toList();
    signals =
        SignalModel.inHalo(searched, MassGrid.forSearch(searched)).stream()
            .filter(each -> each.perStrength() > 0)
            .toList();
    List<SearchedDetector> all = searched;
    coarse =
        new Lazy<>(
            () -> {
              List<SearchedDetector> fewer =
                  all.stream().map(each -> each.coarser(TimeSteps.FEWEST)).toList();
              return fewer.equals(all) ? this : new ExcessTest(fewer);
            });
  }

  /** From each detector's counts in its cells. */
  public Outcome<Excess> of(Function<SearchedDetector, double[]> cells, Workers workers) {
    if (signals.isEmpty()) {
      return Outcome.unavailable("no WIMP of the chosen halo gives an event in the energy range");
    }
    return SignalSearch.converged(() -> test(cells, ToyTask.executor(workers)));
  }

  private Excess test(Function<SearchedDetector, double[]> cells, Executor executor) {
    Model model = signals.get(0).model();
    Data whole = signals.get(0).data(searched, cells);
    Data data = whole.compacted(model);
    List<Profile> profiles = signals.stream().map(each -> new Profile(each.model())).toList();
    Fit background = profiles.get(0).withoutSignal(data);
    double[] gains = gains(profiles, data, background);
    int best = Minima.among(Vectors.times(gains, -1), 0)[0];
    double q = gains[best];
    if (q < Distribution.TIE) {
      return new Excess(1, 0, 0);
    }
    SearchPath path = new SearchPath(signals, background.values(), whole, hasControlRegion());
    double logChance = path.logChance(q);
    double local = Math.sqrt(q);
    if (path.fewestEvents < FEW && !coarse.get().equals(this)) {
      return coarse.get().test(cells, executor);
    }
    if (path.fewestEvents < FEW
        && !(model.hasFiniteSamples() && logChance > Math.log(UNREMARKABLE))) {
      Data fitted = model.asimov(background.values(), whole);
      Simulated drawn =
          simulate(
              model.hasFiniteSamples() ? ownToys(Math.exp(logChance)) : SOME, fitted, executor);
      if (!model.hasFiniteSamples()
          && logTail(drawn.largest, q) < Math.log(ROUGH)
          && logChance > Math.log(OUT_OF_REACH)) {
        drawn = simulate(MANY, fitted, executor);
      }
      logChance = logTail(drawn.largest, q);
      local = sigmas(logTail(drawn.atMass.get(best).get(), q));
    }
    return new Excess(Math.exp(logChance), sigmas(logChance), Math.max(local, sigmas(logChance)));
  }

  /**
   * For finite samples: enough for about 25 to reach an asymptotic p-value, unless that is far off.
   */
  private static int ownToys(double p) {
    return p < CLEAR ? SOME : (int) Math.min(MANY / 2.0, Math.max(SOME / 4.0, 25 / p));
  }

  private boolean hasControlRegion() {
    return searched.stream().anyMatch(SearchedDetector::isControlRegion);
  }

  private static double sigmas(double logChance) {
    return logChance < -Math.log(2) ? Tails.sigmasOfLog(logChance) : 0;
  }

  private static double[] gains(List<Profile> profiles, Data data, Fit background) {
    return profiles.stream()
        .mapToDouble(each -> background.deviance() - each.best(data, background).deviance())
        .toArray();
  }

  /**
   * Of the toys with at least q. One Monte Carlo error is added, so that it errs towards no claim.
   */
  private static double logTail(Distribution toys, double q) {
    double last = toys.quantile(1 - (TAIL - 0.5) / toys.size());
    double reached = last < q ? last : q;
    double tail = toys.tail(reached);
    return Math.min(0, Math.log(tail + Math.sqrt(tail / toys.size())) - (q - reached) / 2);
  }

  /** Around the Asimov data of a fit without a signal. */
  private Simulated simulate(int count, Data fitted, Executor executor) {
    List<Double> around = signals.get(0).forToys(fitted.globalObservables());
    Data samples = fitted.auxiliary() == null ? null : fitted;
    return toys.computeIfAbsent(
        Arrays.asList(count, around, samples),
        key -> {
          List<double[]> gains =
              executor.simulate(new WithoutSignal(signals, around, samples), count, BATCH);
          return new Simulated(
              new Distribution(
                  gains.stream().mapToDouble(toy -> Arrays.stream(toy).max().orElseThrow())),
              IntStream.range(0, signals.size())
                  .mapToObj(mass -> new Lazy<>(() -> Distribution.ofColumn(gains, mass)))
                  .toList());
        });
  }

  /** The last holds the fitted finite samples; it is null if there are none. */
  private record WithoutSignal(
      List<SignalModel> signals, List<Double> around, @Nullable Data samples)
      implements ToyBatch.Experiment {
    @Override
    public IntFunction<double[]> toys() {
      SignalModel any = signals.get(0);
      Toys toys =
          samples == null
              ? new Toys(any.model(), any.model().edges())
              : new Toys(any.model(), samples);
      List<Profile> profiles = signals.stream().map(each -> new Profile(each.model())).toList();
      double[] failed = Vectors.tabulate(profiles.size(), mass -> Double.NaN);
      return number -> {
        UniformRandomProvider random = Toys.stream(number);
        Data toy = toys.draw(any.vary(around, random), random).compacted(any.model());
        return Profile.orElse(
            () -> gains(profiles, toy, profiles.get(0).withoutSignal(toy)), failed);
      };
    }
  }

  /**
   * By significance and by mass: the cross section in cm² at which exactly the expected events
   * would have that significance. About half of all experiments then reach it. Infinite where none
   * would.
   */
  public double[][] discoverable(List<Double> wanted, List<Double> sigmas, Workers workers) {
    List<SignalModel> all = SignalModel.inHalo(searched, wanted);
    return sigmas.stream()
        .map(level -> signals.isEmpty() ? Double.POSITIVE_INFINITY : gainFor(level, workers))
        .map(
            q ->
                all.stream()
                    .mapToDouble(signal -> eventsToGain(q, signal) / signal.perStrength())
                    .toArray())
        .toArray(double[][]::new);
  }

  private double gainFor(double sigmas, Workers workers) {
    Model model = signals.get(0).model();
    Data stated = model.asimov(model.stated(), model.edges());
    SearchPath path = new SearchPath(signals, model.stated(), stated, hasControlRegion());
    if (path.fewestEvents < FEW && !coarse.get().equals(this)) {
      return coarse.get().gainFor(sigmas, workers);
    }
    DoubleUnaryOperator logChance =
        q ->
            path.fewestEvents < FEW
                ? logTail(simulate(SOME, stated, ToyTask.executor(workers)).largest, q)
                : path.logChance(q);
    return Scan.firstCrossing(
        q -> Tails.logAbove(sigmas) - logChance.applyAsDouble(q),
        Distribution.TIE,
        sigmas * sigmas,
        1e-4);
  }

  static double eventsToGain(double q, SignalModel signal) {
    Model model = signal.model();
    Profile profile = new Profile(model);
    DoubleUnaryOperator gain =
        events -> {
          double[] truth = model.stated();
          truth[0] = events;
          return profile.withoutSignal(model.asimov(truth, model.edges())).deviance();
        };
    return signal.perStrength() > 0 && Double.isFinite(q)
        ? Profile.orElse(
            () -> Scan.firstCrossing(events -> gain.applyAsDouble(events) - q, 0, q, 1e-4),
            Double.POSITIVE_INFINITY)
        : Double.POSITIVE_INFINITY;
  }
}
