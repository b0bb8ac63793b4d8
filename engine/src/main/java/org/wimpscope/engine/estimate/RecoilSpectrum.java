package org.wimpscope.engine.estimate;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.summary.CellCounts;
import org.wimpscope.engine.summary.Cells;

/**
 * One detector's cell counts, ready to be cut at any recoil energy. See {@link Acceptance} for u.
 */
public final class RecoilSpectrum {
  /** Why the estimators that take v = α √Q refuse a compound. */
  public static final String COMPOUND =
      "a compound gives no single speed for an energy; set recoil_nucleus if the cuts select one";

  public static final String NO_EXPOSURE =
      "the background cannot be subtracted without the exposure";
  public static final String NO_TABLES = "the detector's tables do not reach its energy range";

  private final Acceptance acceptance;
  private final CellCounts counts;
  private final @Nullable Double kgDays;
  private final double backgroundKgDays;

  private RecoilSpectrum(Acceptance acceptance, CellCounts counts, @Nullable Double kgDays) {
    this.acceptance = acceptance;
    this.kgDays = kgDays;
    this.counts = counts;
    backgroundKgDays = kgDays == null || detector().response().backgrounds().isEmpty() ? 0 : kgDays;
  }

  /** Unavailable if the energies cannot be turned into speeds. The exposure may be unknown. */
  public static Outcome<RecoilSpectrum> of(
      Acceptance acceptance, double[] cellCounts, @Nullable Double kgDays) {
    return of(acceptance, CellCounts.of(cellCounts), kgDays);
  }

  public static Outcome<RecoilSpectrum> of(
      Acceptance acceptance, CellCounts counts, @Nullable Double kgDays) {
    Detector detector = acceptance.setup().detector();
    if (detector.target().isCompound()) {
      return Outcome.unavailable(COMPOUND);
    }
    if (detector.response().needsExposure() && kgDays == null) {
      return Outcome.unavailable(NO_EXPOSURE);
    }
    if (acceptance.known().width() <= 0) {
      return Outcome.unavailable(NO_TABLES);
    }
    return Outcome.of(new RecoilSpectrum(acceptance, counts, kgDays));
  }

  public Acceptance acceptance() {
    return acceptance;
  }

  public Detector detector() {
    return acceptance.setup().detector();
  }

  public Nucleus nucleus() {
    return acceptance.nucleus();
  }

  public @Nullable Double kgDays() {
    return kgDays;
  }

  public boolean hasBackground() {
    return backgroundKgDays > 0;
  }

  /** Events up to a position; a cell is split in proportion. */
  public double eventsBelow(double position) {
    return counts.below(position);
  }

  /** Expected background events up to a position. */
  public double backgroundBelow(double position) {
    return backgroundKgDays == 0 ? 0 : backgroundKgDays * acceptance.backgroundBelow(position);
  }

  /** Events between two values of u. */
  public double events(double from, double to) {
    return eventsBelow(acceptance.position(to)) - eventsBelow(acceptance.position(from));
  }

  /** Expected background events between two values of u. */
  public double background(double from, double to) {
    return backgroundBelow(acceptance.position(to)) - backgroundBelow(acceptance.position(from));
  }

  /** The u above which there is no event. */
  public double occupiedEnd() {
    int low = 0;
    int high = Cells.COUNT;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (counts.below(middle) < counts.total()) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return acceptance.root(low);
  }

  /**
   * Walks from one value of u towards another until the signal passed is worth as much as some
   * events without background: (n − b)² / n ≥ worth. The rule looks only at what it has passed, so
   * the events that remain are an unbiased sample.
   *
   * @return where it stopped; {@code to} if it never did
   */
  public static double walk(List<RecoilSpectrum> pooled, double from, double to, double worth) {
    int steps = 1024;
    for (int step = 1; step < steps; step++) {
      double at = from + (to - from) * step / steps;
      double events = 0;
      double signal = 0;
      for (RecoilSpectrum spectrum : pooled) {
        double passed = Math.abs(spectrum.events(from, at));
        events += passed;
        signal += passed - Math.abs(spectrum.background(from, at));
      }
      if (signal > 0 && signal * signal >= worth * events * (1 - 1e-9)) {
        return at;
      }
    }
    return to;
  }

  /** The u above which the events hold no sign of a signal, within a range. */
  public double signalEnd(Interval range) {
    double end = Math.min(range.high(), occupiedEnd());
    if (!hasBackground()) {
      return end;
    }
    double threeSigma = walk(List.of(this), range.high(), range.low(), 9);
    return Math.min(range.high(), threeSigma + range.width() / 16);
  }
}
