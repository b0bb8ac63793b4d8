package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * Is there a signal above the stated backgrounds? The statistic q is the deviance that the best
 * signal of any mass gains. With few events under some signal, its distribution is simulated.
 * Thread-safe.
 */
public final class ExcessTest {
  /** With fewer background events than this under some mass's signal, experiments are simulated. */
  private static final double FEW = 10;

  private static final int BLOCK = 2000;

  /** Blocks of toys: at first, and where those leave the p-value rough. */
  private static final int SOME_BLOCKS = 2;

  private static final int MANY_BLOCKS = 20;
  private static final double ROUGH = 0.01;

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
   * @param mass in GeV: that of the grid at which the gain is largest
   */
  public record Excess(double pValue, double sigmas, double mass) {}

  private final List<SearchedDetector> searched;
  private final List<Double> masses = new ArrayList<>();
  private final List<SignalModel> signals = new ArrayList<>();

  /** By the number of blocks and the point around which they are drawn: q of each toy, rising. */
  private final Map<List<Object>, double[]> toys = new ConcurrentHashMap<>();

  ExcessTest(List<SearchedDetector> searched) {
    this.searched = searched;

    List<Double> grid = MassGrid.forSearch(searched);
    List<SignalModel> all = grid.isEmpty() ? List.of() : SignalModel.inHalo(searched, grid);
    for (int j = 0; j < grid.size(); j++) {
      if (all.get(j).perStrength() > 0) {
        masses.add(grid.get(j));
        signals.add(all.get(j));
      }
    }
  }

  /** From each detector's counts in its cells. */
  public Outcome<Excess> of(Function<SearchedDetector, double[]> cells, Workers workers) {
    if (signals.isEmpty()) {
      return Outcome.unavailable("no WIMP of the chosen halo gives an event in the energy range");
    }
    try {
      Data data = signals.get(0).data(searched, cells).compacted();
      Fit background = new Profile(signals.get(0).model()).withoutSignal(data);
      double[] gains =
          signals.stream()
              .mapToDouble(each -> gain(new Profile(each.model()), data, background))
              .toArray();
      int best =
          IntStream.range(0, gains.length)
              .reduce((a, b) -> gains[b] > gains[a] ? b : a)
              .orElseThrow();
      double logChance = logChance(gains[best], background.values(), MANY_BLOCKS, workers);
      return Outcome.of(
          new Excess(
              Math.exp(logChance),
              logChance < -Math.log(2) ? Tails.sigmasOfLog(logChance) : 0,
              masses.get(best)));
    } catch (Profile.NoConvergence failed) {
      return Outcome.unavailable(String.valueOf(failed.getMessage()));
    }
  }

  private static double gain(Profile profile, Data data, Fit background) {
    return background.deviance() - profile.best(data, background).deviance();
  }

  private double logChance(double q, double[] background, int mostBlocks, Workers workers) {
    if (q < ClsToys.TIE) {
      return 0;
    }
    SearchPath path = new SearchPath(signals, background);
    double smooth = path.logChance(q);
    if (path.fewestEvents >= FEW) {
      return smooth;
    }
    List<Double> around = signals.get(0).forToys(background);
    double rough = logShare(simulate(SOME_BLOCKS, around, workers), q);
    return rough < Math.log(ROUGH) && smooth > Math.log(OUT_OF_REACH)
        ? logShare(simulate(mostBlocks, around, workers), q)
        : rough;
  }

  /**
   * Of the toys with at least q. One Monte Carlo error is added, so that it errs towards no claim.
   */
  private static double logShare(double[] rising, double q) {
    double reached = Math.min(q, rising[rising.length - TAIL]);
    int found = Arrays.binarySearch(rising, reached - ClsToys.TIE);
    double count = rising.length - (found >= 0 ? found : -found - 1);
    return Math.min(0, Math.log((count + Math.sqrt(count)) / rising.length) - (q - reached) / 2);
  }

  private double[] simulate(int blocks, List<Double> around, Workers workers) {
    return toys.computeIfAbsent(
        List.of(blocks, around),
        key ->
            workers
                .run(
                    IntStream.range(0, blocks)
                        .mapToObj(block -> new Block(signals, around, block))
                        .toList())
                .stream()
                .flatMapToDouble(Arrays::stream)
                .sorted()
                .toArray());
  }

  private record Block(List<SignalModel> signals, List<Double> around, int index)
      implements Workers.Simulation {
    @Override
    public boolean isLong() {
      return true;
    }

    @Override
    public double[] run() {
      SignalModel any = signals.get(0);
      Toys toys = new Toys(any.model(), any.model().edges());
      List<Profile> profiles = signals.stream().map(each -> new Profile(each.model())).toList();
      return Vectors.tabulate(
          BLOCK,
          i -> {
            UniformRandomProvider random = Toys.stream((long) index * BLOCK + i);
            return statistic(profiles, toys.draw(any.vary(around, random), random).compacted());
          });
    }

    private static double statistic(List<Profile> profiles, Data toy) {
      try {
        Fit background = profiles.get(0).withoutSignal(toy);
        return profiles.stream()
            .mapToDouble(each -> gain(each, toy, background))
            .max()
            .orElseThrow();
      } catch (Profile.NoConvergence failed) {
        // It counts against a claim.
        return Double.POSITIVE_INFINITY;
      }
    }
  }

  /**
   * By significance and by mass: the cross section in cm² at which exactly the expected events
   * would have that significance. About half of all experiments then reach it. Infinite where none
   * would.
   */
  public double[][] discoverable(List<Double> wanted, List<Double> sigmas, Workers workers) {
    List<SignalModel> all = SignalModel.inHalo(searched, wanted);
    double[] stated = all.get(0).model().stated();
    return sigmas.stream()
        .map(
            level ->
                signals.isEmpty()
                    ? Double.POSITIVE_INFINITY
                    : Roots.above(
                        q -> Tails.logAbove(level) - logChance(q, stated, SOME_BLOCKS, workers),
                        0,
                        level * level,
                        1e-4))
        .map(
            q ->
                all.stream()
                    .mapToDouble(signal -> eventsToGain(q, signal) / signal.perStrength())
                    .toArray())
        .toArray(double[][]::new);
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
    try {
      return signal.perStrength() > 0 && Double.isFinite(q)
          ? Roots.above(events -> gain.applyAsDouble(events) - q, 0, q, 1e-4)
          : Double.POSITIVE_INFINITY;
    } catch (Profile.NoConvergence failed) {
      return Double.POSITIVE_INFINITY;
    }
  }
}
