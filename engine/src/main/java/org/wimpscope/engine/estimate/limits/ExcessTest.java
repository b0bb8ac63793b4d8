package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Outcome;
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
  private final List<Channel> channels;
  private final List<Double> masses = new ArrayList<>();
  private final List<Signal> signals = new ArrayList<>();

  /** By the number of blocks and the free backgrounds: q of each toy, rising. */
  private final Map<List<Object>, double[]> toys = new ConcurrentHashMap<>();

  ExcessTest(List<SearchedDetector> searched) {
    this.searched = searched;
    channels = searched.stream().map(SearchedDetector::channel).toList();
    List<Double> grid = MassGrid.forSearch(searched);
    List<Signal> all = grid.isEmpty() ? List.of() : Signal.inHalo(searched, grid);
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
      Likelihood data = Likelihood.of(searched, cells);
      Likelihood.Fit background = data.withoutSignal(signals.get(0));
      double[] gains = gains(data, signals, background);
      int best =
          IntStream.range(0, gains.length)
              .reduce((a, b) -> gains[b] > gains[a] ? b : a)
              .orElseThrow();
      double logChance = logChance(gains[best], background, MANY_BLOCKS, workers);
      return Outcome.of(
          new Excess(
              Math.exp(logChance),
              logChance < -Math.log(2) ? Tails.sigmasOfLog(logChance) : 0,
              masses.get(best)));
    } catch (Likelihood.NoConvergence failed) {
      return Outcome.unavailable(String.valueOf(failed.getMessage()));
    }
  }

  private static double[] gains(Likelihood data, List<Signal> signals, Likelihood.Fit background) {
    return signals.stream()
        .mapToDouble(signal -> background.deviance() - data.best(signal, background).deviance())
        .toArray();
  }

  private double logChance(double q, Likelihood.Fit background, int mostBlocks, Workers workers) {
    if (q < ClsToys.TIE) {
      return 0;
    }
    SearchPath path = new SearchPath(channels, signals, background.own());
    double smooth = path.logChance(q);
    if (path.fewestEvents >= FEW) {
      return smooth;
    }
    List<Double> free = Toy.freeEvents(channels, background);
    double rough = logShare(simulate(SOME_BLOCKS, free, workers), q);
    return rough < Math.log(ROUGH) && smooth > Math.log(OUT_OF_REACH)
        ? logShare(simulate(mostBlocks, free, workers), q)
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

  private double[] simulate(int blocks, List<Double> free, Workers workers) {
    return toys.computeIfAbsent(
        List.of(blocks, free),
        key ->
            workers
                .run(
                    IntStream.range(0, blocks)
                        .mapToObj(block -> new Block(channels, signals, free, block))
                        .toList())
                .stream()
                .flatMapToDouble(Arrays::stream)
                .sorted()
                .toArray());
  }

  private record Block(List<Channel> channels, List<Signal> signals, List<Double> free, int index)
      implements Workers.Simulation {
    @Override
    public boolean isLong() {
      return true;
    }

    @Override
    public double[] run() {
      return Vectors.tabulate(
          BLOCK, i -> statistic(new Toy(channels, free, (long) index * BLOCK + i).likelihood()));
    }

    private double statistic(Likelihood toy) {
      try {
        return Arrays.stream(gains(toy, signals, toy.withoutSignal(signals.get(0))))
            .max()
            .orElseThrow();
      } catch (Likelihood.NoConvergence failed) {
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
    Likelihood.Fit stated = new Likelihood.Fit(0, Likelihood.stated(channels), 0);
    List<Signal> all = Signal.inHalo(searched, wanted);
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
                    .mapToDouble(signal -> eventsToGain(q, signal, stated) / signal.perStrength())
                    .toArray())
        .toArray(double[][]::new);
  }

  private double eventsToGain(double q, Signal signal, Likelihood.Fit stated) {
    try {
      return signal.perStrength() > 0 && Double.isFinite(q)
          ? Roots.above(
              events ->
                  Likelihood.expectedAt(channels, signal, events, stated.own())
                          .withoutSignal(signal)
                          .deviance()
                      - q,
              0,
              q,
              1e-4)
          : Double.POSITIVE_INFINITY;
    } catch (Likelihood.NoConvergence failed) {
      return Double.POSITIVE_INFINITY;
    }
  }
}
