package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Tails;

/**
 * The best fit of the mass, and its secondary minima. The score also returns to 0 where no true
 * halo fits, so the deviance chooses among its roots.
 */
final class MassMinima {
  /** The p-value of the best fit below which, without a root, no mass is allowed. */
  private static final double HOPELESS = 1e-9;

  /** In standard deviations; one true mass in 700 lies further off. */
  static final double PLAUSIBLE = 3.2;

  final Scan.Tolerance tolerance;

  /** False if the bins are so wide that only the deviance tells the mass. */
  final boolean isByScore;

  /** True if the best fit is a root of the score. */
  final boolean hasRoot;

  final MassScan.Point best;

  /** Those of the grid and the minima, in rising order. */
  final List<MassScan.Point> points;

  /** Where z rises through 0, or would beyond an end of the grid. */
  private final List<MassScan.Point> minima;

  private final MassScan scan;

  MassMinima(List<RecordedSpectrum> spectra, MassScan scan) {
    this.scan = scan;
    tolerance = new Scan.Tolerance(Math.min(0.01, 0.02 / Math.sqrt(1 + scan.whole.events())), 0.1);
    List<MassScan.Point> onGrid = Arrays.stream(scan.grid).mapToObj(scan::at).toList();
    minima = roots();
    MassScan.Point lowest = least(Stream.concat(minima.stream(), onGrid.stream()).toList());
    minima.removeIf(root -> !(root.deviance() < lowest.deviance() + FoldedMass.MISFIT));
    MassScan.Point ofScore = minima.isEmpty() ? lowest : least(minima);
    isByScore =
        !hasWideBins(spectra) || ofScore.score() == null || ofScore.scored().isInformative();
    hasRoot = isByScore && !minima.isEmpty();
    best =
        isByScore
            ? ofScore
            : scan.at(Math.log(BestFit.search(scan.whole, scan.whole, scan.grid, 1).mass));

    Stream.of(onGrid.get(0)).filter(end -> end.z() >= 0).forEach(minima::add);
    Stream.of(onGrid.get(onGrid.size() - 1)).filter(end -> end.z() < 0).forEach(minima::add);
    points =
        Stream.of(onGrid, minima, List.of(best))
            .flatMap(List::stream)
            .distinct()
            .sorted(Comparator.comparingDouble(MassScan.Point::logMass))
            .toList();
  }

  private static boolean hasWideBins(List<RecordedSpectrum> spectra) {
    return spectra.stream()
        .anyMatch(each -> !each.model().cuts().isEmpty() || each.detector().gridCells() > 0);
  }

  private static MassScan.Point least(List<MassScan.Point> some) {
    return Collections.min(some, Comparator.comparingDouble(MassScan.Point::deviance));
  }

  /** Those at which z rises. Beside a mass without a score, only a good fit can hide one. */
  private List<MassScan.Point> roots() {
    List<MassScan.Point> roots = new ArrayList<>();
    for (int i = 1; i < scan.grid.length; i++) {
      MassScan.Point below = scan.at(scan.grid[i - 1]);
      MassScan.Point above = scan.at(scan.grid[i]);
      if (below.z() < 0
          && above.z() >= 0
          && ((below.score() != null && above.score() != null)
              || Math.min(scan.roughMisfit(i - 1), scan.roughMisfit(i)) < FoldedMass.MISFIT)) {
        roots.add(
            scan.at(
                Scan.crossing(x -> scan.at(x).z(), below.logMass(), above.logMass(), tolerance)));
      }
    }
    roots.removeIf(root -> !(Math.abs(root.z()) < 1));
    return roots;
  }

  /** Without a root, masses are allowed only if some halo fits at one of them. */
  boolean allowsAnyMass() {
    return hasRoot
        || Tails.chiSquared(Math.min(Float.MAX_VALUE, best.deviance()), scan.whole.bins())
            > HOPELESS;
  }

  /** True of a minimum whose deviance exceeds the best fit's by less than a rise. */
  boolean isMinimum(double logMass, double rise) {
    return minima.stream()
        .anyMatch(each -> each.logMass() == logMass && each.deviance() < best.deviance() + rise);
  }

  /** In GeV: the span of the points that neither z nor the deviance puts far off. */
  Interval plausible() {
    DoubleSummaryStatistics logs =
        points.stream()
            .filter(each -> Math.abs(each.z()) < PLAUSIBLE || each.equals(best))
            .filter(
                each ->
                    each.deviance()
                        < best.deviance()
                            + (minima.contains(each) ? FoldedMass.MISFIT : PLAUSIBLE * PLAUSIBLE))
            .mapToDouble(MassScan.Point::logMass)
            .summaryStatistics();
    return new Interval(Math.exp(logs.getMin()), Math.exp(logs.getMax()));
  }
}
