package org.wimpscope.engine.simulate;

import java.util.Arrays;
import org.apache.commons.math3.util.ResizableDoubleArray;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Summary;

/**
 * Draws events in order of time, as a Poisson process. Places on the time axis are given as the
 * number of events expected before them, so any part of it can be drawn on its own. The triggers of
 * runs then thin the events out.
 */
public final class EventGenerator {
  private static final int BATCH = 4096;

  /** A table of this length says where a uniform deviate starts its search among the cells. */
  private static final int GUIDES = 1024;

  /** Takes the first rows of two arrays that are then used again. */
  @FunctionalInterface
  public interface Sink {
    void accept(double[] energies, long[] times, int rows);
  }

  private final EventModel model;
  private final Cells cells;

  /** Then a position among the observables stands for the energy. */
  private final boolean isGrid;

  private final double[][] cumulativeRates;
  private final double[] totalRates;
  private final int[][] guides;
  private final double low;
  private final double highest;

  /** One over the step that energies are rounded to; infinite without one. */
  private final double stepsPerKev;

  /** So many sources has each slice. */
  private final int width;

  /** For each slice, the running total of its sources' events. */
  private final double[] sourceEvents;

  private final int[] sources;
  private final double[] eventsBeforeSlice;
  private final int[] sliceGuide;

  public EventGenerator(EventModel model) {
    this.model = model;
    cells = Cells.of(model.setup().detector());
    isGrid = model.setup().detector().gridCells() > 0;
    cumulativeRates = Arrays.stream(model.rates).map(Vectors::cumulative).toArray(double[][]::new);
    totalRates =
        Arrays.stream(cumulativeRates).mapToDouble(each -> each[each.length - 1]).toArray();
    low = model.setup().detector().low();
    highest = Math.nextDown(model.setup().detector().high());
    stepsPerKev = 1 / model.setup().detector().response().energyStep();
    guides = Arrays.stream(cumulativeRates).map(each -> guide(each, GUIDES)).toArray(int[][]::new);
    width = model.slices.get(0).sources().length;
    sourceEvents = new double[width * model.slices.size()];
    for (int i = 0; i < sourceEvents.length; i++) {
      EventModel.Slice slice = model.slices.get(i / width);
      sourceEvents[i] =
          (i % width == 0 ? 0 : sourceEvents[i - 1])
              + slice.weights()[i % width] * model.totalRates[slice.sources()[i % width]];
    }
    eventsBeforeSlice =
        Vectors.cumulative(
            Vectors.tabulate(model.slices.size(), i -> sourceEvents[width * i + width - 1]));
    sources = model.slices.stream().flatMapToInt(slice -> Arrays.stream(slice.sources())).toArray();
    sliceGuide = guide(eventsBeforeSlice, 2 * model.slices.size());
  }

  /** For equal steps of some running totals, an entry that lies at or before each step. */
  private static int[] guide(double[] cumulative, int steps) {
    int last = cumulative.length - 1;
    int[] starts = new int[steps];
    int entry = 0;
    for (int i = 0; i < steps; i++) {
      while (entry < last - 1 && cumulative[entry + 1] < cumulative[last] * i / steps) {
        entry++;
      }
      starts[i] = entry;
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
    draw(from, to, random, true, sink);
  }

  private void draw(
      double from, double to, UniformRandomProvider random, boolean withTimes, Sink sink) {
    Draws draws = new Draws((int) Math.min(BATCH, 1.2 * (to - from) + 32), withTimes, random);
    ZigguratSampler.Exponential gaps = ZigguratSampler.Exponential.of(random);
    double end = Math.min(to, expectedEvents());
    for (double place = from + gaps.sample(); place < end; place += gaps.sample()) {
      draws.add(place, random.nextDouble(), random.nextDouble());
      if (draws.rows == draws.places.length) {
        draws.emptyInto(sink);
      }
    }
    if (draws.rows > 0) {
      draws.emptyInto(sink);
    }
  }

  private double expectedEvents() {
    return eventsBeforeSlice[model.slices.size()];
  }

  /**
   * Deviates that wait to become events. The tables fill megabytes, so each is read in a loop of
   * its own, where one event need not wait for the memory of the one before.
   */
  private final class Draws {
    final double[] places;
    int rows;

    /** A deviate for the source, then the running total at the end of the first cell to try. */
    private final double[] picks;

    /** A deviate for the energy, then that energy. */
    private final double[] energies;

    private final int[] sourceOfRow;
    private final int[] cellOfRow;
    private final long[] times;

    private final int[] sliceOfRow;
    private final UniformRandomProvider random;

    Draws(int capacity, boolean withTimes, UniformRandomProvider random) {
      this.random = random;
      sliceOfRow = new int[capacity];
      places = new double[capacity];
      picks = new double[capacity];
      energies = new double[capacity];
      sourceOfRow = new int[capacity];
      cellOfRow = new int[capacity];
      times = new long[withTimes ? capacity : 0];
    }

    void add(double place, double forSource, double forEnergy) {
      places[rows] = place;
      picks[rows] = forSource;
      energies[rows++] = forEnergy;
    }

    void emptyInto(Sink sink) {
      double stepsPerEvent = sliceGuide.length / expectedEvents() * (1 - 1e-12);
      for (int row = 0; row < rows; row++) {
        int slice = sliceGuide[(int) (places[row] * stepsPerEvent)];
        // One step is the rule, and is taken without a branch.
        slice += places[row] >= eventsBeforeSlice[slice + 1] ? 1 : 0;
        while (places[row] >= eventsBeforeSlice[slice + 1]) {
          slice++;
        }
        sourceOfRow[row] = source(slice, picks[row]);
        sliceOfRow[row] = slice;
        if (times.length > 0) {
          times[row] = time(slice, places[row]);
        }
      }
      for (int row = 0; row < rows; row++) {
        cellOfRow[row] = guides[sourceOfRow[row]][(int) (energies[row] * GUIDES)];
        picks[row] = cumulativeRates[sourceOfRow[row]][cellOfRow[row] + 1];
      }
      for (int row = 0; row < rows; row++) {
        energies[row] = energy(sourceOfRow[row], energies[row], cellOfRow[row], picks[row]);
      }
      if (model.hasTriggers()) {
        thin();
      }
      for (int row = 0; row < rows && Double.isFinite(stepsPerKev); row++) {
        energies[row] = Math.rint(energies[row] * stepsPerKev) / stepsPerKev;
      }
      sink.accept(energies, times, rows);
      rows = 0;
    }

    /** Keeps the events that pass their runs' triggers. */
    private void thin() {
      int kept = 0;
      for (int row = 0; row < rows; row++) {
        Run.Trigger trigger = model.triggerOf(model.slices.get(sliceOfRow[row]), sourceOfRow[row]);
        if (random.nextDouble() < trigger.efficiency().at("", energies[row])
            && energies[row] >= trigger.threshold()) {
          if (times.length > 0) {
            times[kept] = times[row];
          }
          energies[kept++] = energies[row];
        }
      }
      rows = kept;
    }
  }

  private long time(int slice, double place) {
    LiveTime.Period period = model.slices.get(slice).period();
    double inSlice = eventsBeforeSlice[slice + 1] - eventsBeforeSlice[slice];
    long length = period.end() - period.start();
    return period.start()
        + Math.min(length - 1, (long) ((place - eventsBeforeSlice[slice]) / inSlice * length));
  }

  private int source(int slice, double uniform) {
    int first = width * slice;
    double pick = uniform * sourceEvents[first + width - 1];
    int found =
        first + isReached(sourceEvents[first], pick) + isReached(sourceEvents[first + 1], pick);
    for (int i = 2; i < width - 1; i++) {
      found += isReached(sourceEvents[first + i], pick);
    }
    return sources[found];
  }

  /** 1 if a value is at least a bound, else 0; from a sign, since a branch would be a coin toss. */
  private static int isReached(double bound, double value) {
    return 1 - (int) (Double.doubleToRawLongBits(value - bound) >>> 63);
  }

  /** Searches on from a cell, whose running total ends at a given value. */
  private double energy(int source, double uniform, int firstCell, double endOfFirst) {
    double[] cumulative = cumulativeRates[source];
    double pick = uniform * totalRates[source];
    int cell = firstCell;
    double end = endOfFirst;
    while (cell < cumulative.length - 2 && end <= pick) {
      end = cumulative[++cell + 1];
    }
    double position = cell + (pick - cumulative[cell]) / (end - cumulative[cell]);
    double energy = isGrid ? position : cells.energy(position);
    return energy < low ? low : energy > highest ? highest : energy;
  }

  /** The energies of one whole experiment, which must fit in memory. */
  public double[] energies(UniformRandomProvider random) {
    ResizableDoubleArray all = new ResizableDoubleArray(1);
    draw(
        0,
        expectedEvents(),
        random,
        false,
        (energies, times, rows) -> all.addElements(Arrays.copyOf(energies, rows)));
    return all.getElements();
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
        expectedEvents(),
        random,
        withTimes,
        (energies, times, rows) -> fold.accept(energies, withTimes ? times : null, null, 0, rows));
    return fold.finish();
  }
}
