package org.wimpscope.engine.simulate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.ToLongFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Lattice;
import org.wimpscope.engine.summary.PhaseSlots;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/**
 * Draws a whole experiment's {@link Summary} without events, at a cost that does not depend on
 * their number.
 *
 * <p>Cells and days get independent Poisson counts, so each view has the right distribution
 * although their totals differ by chance. The sums that mix energy with time follow from the two
 * views, the model's correlation, and the normal scatter that pairing them at random would add.
 */
public final class CountGenerator {
  /** The groups of {@link BinSums} that depend on time, and their highest powers of x. */
  private static final int[] GROUPS = {BinSums.COS, BinSums.SIN, BinSums.COS_COS, BinSums.COS_SIN};

  private static final int[] TOP_POWER = {3, 3, 2, 2};
  private static final int POWERS = 4;

  /**
   * Live time within one day, and one of the {@link PhaseSlots} if the cycle is short: the means of
   * the four time factors, and the mean count of each bin.
   */
  private record Stretch(int day, int slot, double liveDays, double[] factors, double[] means) {
    Stretch join(Stretch next) {
      double both = liveDays + next.liveDays;
      return new Stretch(
          day,
          slot,
          both,
          Vectors.tabulate(
              factors.length,
              g -> (liveDays * factors[g] + next.liveDays * next.factors[g]) / both),
          Vectors.tabulate(means.length, bin -> means[bin] + next.means[bin]));
    }
  }

  private final Setup setup;
  private final int bins;

  private final List<CellPieces.Piece> pieces;
  private final Droppable<List<ToLongFunction<UniformRandomProvider>>> samplers;
  private final List<Stretch> stretches = new ArrayList<>();

  /** The expected sums of each bin; of those without weights. */
  private final List<BinSums> expected = new ArrayList<>();

  public CountGenerator(EventModel model) {
    this(model, new CellPieces(model.setup(), model.setup().nucleus().weightLimit()).pieces);
  }

  /** For another model of the same detector. */
  CountGenerator(EventModel model, CountGenerator like) {
    this(model, like.pieces);
  }

  private CountGenerator(EventModel model, List<CellPieces.Piece> pieces) {
    setup = model.setup();
    bins = setup.bins().count();

    double[] cells = rounded(model.expectedCells());
    samplers =
        new Droppable<>(
            () ->
                pieces.stream()
                    .map(piece -> Poisson.sampler(cells[piece.cell()] * piece.share()))
                    .toList());
    this.pieces = pieces;
    double[][] sums = new double[bins][BinSums.SIZE];
    SliceSums.forEach(
        model,
        this::powers,
        (slice, powers) -> {
          LiveTime.Period period = slice.period();
          Cycle cycle = setup.cycle();
          double[] factors = {
            period.meanCos(cycle, 1),
            period.meanSin(cycle, 1),
            (1 + period.meanCos(cycle, 2)) / 2,
            period.meanSin(cycle, 2) / 2
          };
          double[] means = new double[bins];
          for (int bin = 0; bin < bins; bin++) {
            for (int k = 0; k < POWERS; k++) {
              double sum = powers[bin * POWERS + k];
              means[bin] += k == 0 ? sum : 0;
              sums[bin][BinSums.POWER + k] += sum;
              for (int g = 0; g < GROUPS.length && k <= TOP_POWER[g]; g++) {
                sums[bin][GROUPS[g] + k] += sum * factors[g];
              }
            }
          }
          int slot = cycle.isShort() ? PhaseSlots.of(cycle, period.start()) : 0;
          add(new Stretch(Times.day(period.start()), slot, period.liveDays(), factors, means));
        });
    Arrays.stream(sums).map(BinSums::new).forEach(expected::add);
  }

  /** At bin × {@link #POWERS} + k: the sum of xᵏ over some events by cell. */
  private double[] powers(double[] cells) {
    double[] all = new double[bins * BinSums.SIZE];
    pieces.forEach(
        piece ->
            BinSums.addPowers(
                all, piece.bin() * BinSums.SIZE, cells[piece.cell()] * piece.share(), piece.x()));
    return Vectors.tabulate(
        bins * POWERS, i -> all[i / POWERS * BinSums.SIZE + BinSums.POWER + i % POWERS]);
  }

  private void add(Stretch next) {
    int last = stretches.size() - 1;
    if (last >= 0 && stretches.get(last).day == next.day && stretches.get(last).slot == next.slot) {
      stretches.set(last, stretches.get(last).join(next));
    } else {
      stretches.add(next);
    }
  }

  /** Draws one experiment; its days only if `withTimes`. */
  public Summary experiment(UniformRandomProvider random, boolean withTimes) {
    List<ToLongFunction<UniformRandomProvider>> prepared = samplers.get();
    return experiment(i -> prepared.get(i).applyAsLong(random), random, withTimes);
  }

  private double[] rounded(double[] means) {
    Lattice lattice = Lattice.stated(setup.detector());
    return lattice == null ? means : lattice.rounded(Cells.of(setup.detector()), means);
  }

  Summary experiment(double[] unrounded, UniformRandomProvider random, boolean withTimes) {
    double[] means = rounded(unrounded);
    return experiment(
        i -> Poisson.draw(means[pieces.get(i).cell()] * pieces.get(i).share(), random),
        random,
        withTimes);
  }

  private Summary experiment(
      IntToLongFunction countOfPiece, UniformRandomProvider random, boolean withTimes) {
    Summary summary = Summary.of(setup);
    long[] cells = new long[pieces.get(pieces.size() - 1).cell() + 1];
    double[] sums = new double[bins * BinSums.SIZE];
    for (int i = 0; i < pieces.size(); i++) {
      CellPieces.Piece piece = pieces.get(i);
      long count = countOfPiece.applyAsLong(i);
      cells[piece.cell()] += count;
      piece.addTo(sums, (double) count);
    }
    if (withTimes) {
      drawTimes(summary, sums, random);
    }
    summary.addSpectrum(cells, sums);
    return summary;
  }

  private void drawTimes(Summary summary, double[] sums, UniformRandomProvider random) {
    double[] events = new double[bins];
    double[][] factorSums = new double[bins][GROUPS.length];
    long[] counts = new long[bins];
    for (Stretch stretch : stretches) {
      for (int bin = 0; bin < bins; bin++) {
        counts[bin] = Poisson.draw(stretch.means[bin], random);
        events[bin] += (double) counts[bin];
        for (int g = 0; g < GROUPS.length; g++) {
          factorSums[bin][g] += (double) counts[bin] * stretch.factors[g];
        }
      }
      summary.addDay(stretch.day, counts);
      if (setup.cycle().isShort()) {
        summary.addPhase(stretch.slot, counts);
      }
    }
    for (int bin = 0; bin < bins; bin++) {
      int at = bin * BinSums.SIZE;
      BinSums mean = expected.get(bin);
      if (sums[at] > 0) {
        for (int g = 0; g < GROUPS.length; g++) {
          double factor = events[bin] > 0 ? factorSums[bin][g] / events[bin] : mean.mean(GROUPS[g]);
          for (int k = 0; k <= TOP_POWER[g]; k++) {
            double correlation =
                mean.mean(GROUPS[g] + k) - mean.mean(BinSums.POWER + k) * mean.mean(GROUPS[g]);
            sums[at + GROUPS[g] + k] =
                sums[at + BinSums.POWER + k] * factor + sums[at] * correlation;
          }
        }
        addPairingScatter(sums, at, mean, random);
      }
    }
  }

  /** Only Σ x cos and Σ x sin need it: the higher products enter errors, not estimates. */
  private static void addPairingScatter(
      double[] sums, int at, BinSums mean, UniformRandomProvider random) {
    double cos = mean.mean(BinSums.COS);
    double sin = mean.mean(BinSums.SIN);
    double cosSpread = Math.sqrt(Math.max(1e-30, mean.mean(BinSums.COS_COS) - cos * cos));
    double shared = (mean.mean(BinSums.COS_SIN) - cos * sin) / cosSpread;
    double own =
        Math.sqrt(Math.max(0, 1 - mean.mean(BinSums.COS_COS) - sin * sin - shared * shared));
    double scale = Math.sqrt((sums[at] - 1) * mean.variance());
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    double first = normal.sample();
    sums[at + BinSums.COS + 1] += scale * cosSpread * first;
    sums[at + BinSums.SIN + 1] += scale * (shared * first + own * normal.sample());
  }
}
