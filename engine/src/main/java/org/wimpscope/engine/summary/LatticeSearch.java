package org.wimpscope.engine.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;

/**
 * Finds the {@link Lattice} of some events from their counts in cells. A coarse one leaves cells
 * empty; a fine one gives neighbouring cells different numbers of values.
 */
public final class LatticeSearch {
  /** The least ln of a likelihood ratio. A hundred trials pass it once in 10⁴ smooth spectra. */
  private static final double EVIDENCE = 14;

  /** While fewer events than this share a cell with another, rounding does no harm. */
  private static final int MIN_REPEATS = 4;

  /** Steps below this share of a cell do no harm either, even to 10⁹ events. */
  private static final double FINEST = 1.0 / 200;

  /**
   * The shares of the events on the lattice that are tried, since only some files may be rounded.
   */
  private static final double[] SHARES = {0.8, 0.2};

  /** A lattice must explain this share of the counts' roughness, or it fits them by chance. */
  private static final double EXPLAINED = 0.25;

  private final Cells cells;
  private final double[] counts;
  private final int[] occupied;

  private record Candidate(Lattice lattice, double evidence) {}

  private LatticeSearch(Cells cells, double[] counts) {
    this.cells = cells;
    this.counts = counts;
    occupied = IntStream.range(0, counts.length).filter(cell -> counts[cell] > 0).toArray();
  }

  /**
   * The stated one unless the counts speak clearly against it; null for energies that are not
   * rounded.
   */
  public static @Nullable Lattice find(Detector detector, double[] counts) {
    LatticeSearch search = new LatticeSearch(Cells.of(detector), counts);
    Lattice stated = Lattice.stated(detector);
    double toBeat = stated == null ? 0 : search.evidence(stated);
    Lattice found = toBeat < -EVIDENCE ? null : stated;
    toBeat = Math.max(0, toBeat) + EVIDENCE;
    if (Vectors.sum(counts) - search.occupied.length >= MIN_REPEATS) {
      for (Candidate each : search.candidates(detector.response().energyStep())) {
        if (each.evidence > toBeat && each.lattice.edges(search.cells).size() > 1) {
          found = each.lattice;
          toBeat = each.evidence;
        }
      }
    }
    return found;
  }

  private List<Candidate> candidates(double statedStep) {
    List<Lattice> usual = new ArrayList<>();
    double range = cells.energy(Cells.COUNT) - cells.energy(0);
    for (int power = (int) Math.log10(range);
        Math.pow(10, power + 1) > FINEST * cells.width(0) && power > -9;
        power--) {
      for (double digit : new double[] {5, 2.5, 2, 1}) {
        double step = digit * Math.pow(10, power);
        usual.addAll(List.of(Lattice.even(step, 0), Lattice.even(step, step / 2)));
      }
    }
    IntStream.rangeClosed(2, 5).forEach(digits -> usual.add(Lattice.digits(10, digits)));
    // Half precision.
    usual.add(Lattice.digits(2, 11));
    if (statedStep > 0) {
      usual.add(Lattice.even(statedStep, statedStep / 2));
    }
    List<Candidate> all = new ArrayList<>();
    usual.forEach(each -> all.add(new Candidate(each, evidence(each))));
    addTraced(all);
    return all;
  }

  /**
   * Follows evenly spaced spikes up from the lowest, for a step of any size or one that changes
   * slowly, as whole photoelectrons do. What is fitted to the counts pays for that.
   */
  private void addTraced(List<Candidate> all) {
    double[] energies = Vectors.tabulate(occupied.length, i -> cells.energy(occupied[i] + 0.5));
    double[] indices = new double[energies.length];
    double step =
        IntStream.range(1, Math.min(8, energies.length))
            .mapToDouble(i -> energies[i] - energies[i - 1])
            .min()
            .orElse(0);
    SimpleRegression line = new SimpleRegression();
    int size = 1;
    int adjacent = 0;
    for (; size < energies.length && step > 2.5 * cells.width(occupied[size]); size++) {
      double gap = energies[size] - energies[size - 1];
      double steps = Math.max(1, Math.rint(gap / step));
      indices[size] = indices[size - 1] + steps;
      adjacent +=
          steps == 1 && Math.abs(gap - step) < 0.2 * step + 2 * cells.width(occupied[size]) ? 1 : 0;
      int back = Math.max(0, size - 4);
      step = (energies[size] - energies[back]) / (indices[size] - indices[back]);
      line.addData(indices[size], energies[size]);
    }
    if (adjacent >= 5 && 2 * adjacent > size) {
      Lattice even = Lattice.even(line.getSlope(), line.getIntercept());
      Lattice uneven = Lattice.through(Arrays.copyOf(indices, size), Arrays.copyOf(energies, size));
      all.add(new Candidate(even, 0.95 * evidence(even) - EVIDENCE));
      all.add(new Candidate(uneven, 0.8 * evidence(uneven) - EVIDENCE));
    }
  }

  /** ln of the likelihood ratio to a smooth spectrum. */
  private double evidence(Lattice lattice) {
    // That the occupied cells hold values; each counts once, so that no line can decide.
    double ofPlaces = 0;
    for (int cell : occupied) {
      double chance = cells.width(cell) / lattice.stepAt(cells.energy(cell));
      ofPlaces += chance < 1 ? Math.log(0.1 + (values(lattice, cell) > 0 ? 0.9 / chance : 0)) : 0;
    }
    double ofCounts =
        Arrays.stream(SHARES).map(share -> ofTriples(lattice, share)).max().orElseThrow();
    return ofCounts > 0 ? ofCounts + Math.max(0, ofPlaces) : ofPlaces + ofCounts;
  }

  private double values(Lattice lattice, int cell) {
    return lattice.firstFrom(cells.energy(cell + 1)) - lattice.firstFrom(cells.energy(cell));
  }

  /**
   * From the middle cell's share of each three, in which a spectrum's slope cancels. The best three
   * are left out, since they may hold a line or a step.
   */
  private double ofTriples(Lattice lattice, double share) {
    double sum = 0;
    double best = 0;
    double roughness = 0;
    for (int cell = 1; cell + 1 < Cells.COUNT; cell += 3) {
      double sides = counts[cell - 1] + counts[cell + 1];
      if (sides + counts[cell] > 0) {
        double smooth = cells.width(cell) / (cells.energy(cell + 2) - cells.energy(cell - 1));
        double all =
            lattice.firstFrom(cells.energy(cell + 2)) - lattice.firstFrom(cells.energy(cell - 1));
        double rounded =
            all > 0 ? share * values(lattice, cell) / all + (1 - share) * smooth : smooth;
        double gain = gain(counts[cell], sides, rounded, smooth);
        sum += gain;
        best = Math.max(best, gain);
        roughness += gain(counts[cell], sides, counts[cell] / (sides + counts[cell]), smooth) - 0.5;
      }
    }
    return sum > EXPLAINED * roughness ? sum - best : Math.min(0, sum);
  }

  /** ln of the ratio of two binomial likelihoods. */
  private static double gain(double middle, double sides, double chance, double against) {
    return (middle > 0 ? middle * Math.log(chance / against) : 0)
        + (sides > 0 ? sides * Math.log((1 - chance) / (1 - against)) : 0);
  }
}
