package org.wimpscope.engine.simulate;

import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Summary;

/**
 * Draws events in order of time, as a Poisson process. Places on the time axis are given as the
 * number of events expected before them, so any part of it can be drawn on its own.
 */
public final class EventGenerator {
  private static final int BATCH = 4096;

  /** Where a uniform deviate starts its search among the cells. */
  private static final int GUIDES = 1024;

  /** Takes the first rows of two arrays that are then used again. */
  @FunctionalInterface
  public interface Sink {
    void accept(double[] energies, long[] times, int rows);
  }

  private final EventModel model;
  private final Cells cells;
  private final double[][] cumulativeRates;
  private final int[][] guides;

  /** Three entries a slice, one for each of its sources. */
  private final double[] sourceEvents;

  private final double[] eventsBeforeSlice;

  public EventGenerator(EventModel model) {
    this.model = model;
    cells = Cells.of(model.setup().detector());
    cumulativeRates = Arrays.stream(model.rates).map(Vectors::cumulative).toArray(double[][]::new);
    guides = Arrays.stream(cumulativeRates).map(EventGenerator::guide).toArray(int[][]::new);
    sourceEvents =
        Vectors.tabulate(
            3 * model.slices.size(),
            i -> {
              EventModel.Slice slice = model.slices.get(i / 3);
              return slice.weights()[i % 3] * model.totalRates[slice.sources()[i % 3]];
            });
    eventsBeforeSlice =
        Vectors.cumulative(
            Vectors.tabulate(
                model.slices.size(),
                i -> sourceEvents[3 * i] + sourceEvents[3 * i + 1] + sourceEvents[3 * i + 2]));
  }

  private static int[] guide(double[] cumulative) {
    int[] starts = new int[GUIDES];
    int cell = 0;
    for (int i = 0; i < GUIDES; i++) {
      while (cell < Cells.COUNT - 1
          && cumulative[cell + 1] < cumulative[Cells.COUNT] * i / GUIDES) {
        cell++;
      }
      starts[i] = cell;
    }
    return starts;
  }

  /** The number of events expected before the first midnight or start of running from a time on. */
  public double expectedBefore(long time) {
    int slice = 0;
    while (slice < model.slices.size() && model.slices.get(slice).period().start() < time) {
      slice++;
    }
    return eventsBeforeSlice[slice];
  }

  /** Draws the events between two places. */
  public void draw(double from, double to, UniformRandomProvider random, Sink sink) {
    int capacity = (int) Math.min(BATCH, 1.2 * (to - from) + 32);
    double[] energies = new double[capacity];
    long[] times = new long[capacity];
    ZigguratSampler.Exponential gaps = ZigguratSampler.Exponential.of(random);
    double end = Math.min(to, eventsBeforeSlice[model.slices.size()]);
    int rows = 0;
    int index = 0;
    for (double place = from + gaps.sample(); place < end; place += gaps.sample()) {
      while (place >= eventsBeforeSlice[index + 1]) {
        index++;
      }
      EventModel.Slice slice = model.slices.get(index);
      double inSlice = eventsBeforeSlice[index + 1] - eventsBeforeSlice[index];
      long length = slice.period().end() - slice.period().start();
      times[rows] =
          slice.period().start()
              + Math.min(
                  length - 1, (long) ((place - eventsBeforeSlice[index]) / inSlice * length));
      energies[rows++] = energy(slice.sources()[source(index, random)], random);
      if (rows == capacity) {
        sink.accept(energies, times, rows);
        rows = 0;
      }
    }
    if (rows > 0) {
      sink.accept(energies, times, rows);
    }
  }

  private int source(int slice, UniformRandomProvider random) {
    double first = sourceEvents[3 * slice];
    double signal = first + sourceEvents[3 * slice + 1];
    double pick = random.nextDouble() * (signal + sourceEvents[3 * slice + 2]);
    return pick < first ? 0 : pick < signal ? 1 : 2;
  }

  private double energy(int source, UniformRandomProvider random) {
    double[] cumulative = cumulativeRates[source];
    double uniform = random.nextDouble();
    double pick = uniform * cumulative[Cells.COUNT];
    int cell = guides[source][(int) (uniform * GUIDES)];
    while (cell < Cells.COUNT - 1 && cumulative[cell + 1] <= pick) {
      cell++;
    }
    double energy =
        cells.energy(cell + (pick - cumulative[cell]) / (cumulative[cell + 1] - cumulative[cell]));
    Detector detector = model.setup().detector();
    return Math.max(detector.low(), Math.min(Math.nextDown(detector.high()), energy));
  }

  /** One whole experiment, folded like an archive. */
  public Summary experiment(FoldPlan plan, UniformRandomProvider random) {
    return experiment(plan, random, true);
  }

  /**
   * The same energies, with their times only if wanted: the day view is most of a small fold's
   * cost.
   */
  public Summary experiment(FoldPlan plan, UniformRandomProvider random, boolean withTimes) {
    Fold fold = new Fold(plan);
    draw(
        0,
        eventsBeforeSlice[model.slices.size()],
        random,
        (energies, times, rows) -> fold.accept(energies, withTimes ? times : null, null, 0, rows));
    return fold.finish();
  }
}
