package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.model.Fineness;

/**
 * The score and the deviance of some spectra at any mass. With many events a mass is first tried on
 * a small share of them, in coarse bins; most masses fail there already, at little cost. A point
 * does not depend on those that were asked for before.
 */
final class MassScan {
  /** Between the masses of the grid, the heaviest nuclide's speeds change by this in logarithm. */
  private static final double STEP = 0.22;

  /**
   * A share of the events rules a mass out beyond this z, or this much more deviance than the best.
   */
  private static final double CLEAR_Z = 4;

  private static final double CLEAR_MISFIT = 40;

  /** A step of the grid adds at most this much deviance for each event of signal. */
  private static final double MISFIT_OF_A_STEP = 0.1;

  /**
   * A trial mass.
   *
   * @param score null if no halo comes near to fitting, here or at the next mass of the grid
   * @param z scaled to all the events; without a score it only points away from the best fit
   * @param deviance infinite if a share of the events has ruled the mass out
   */
  record Point(double logMass, @Nullable MassScore score, double z, double deviance) {
    /** Of a point with a finite deviance. */
    MassScore scored() {
      return requireNonNull(score);
    }
  }

  /** Rising values of ln m. */
  final double[] grid;

  /** With all the events. */
  final Problem whole;

  /** The best fit on the grid, with the smallest share. */
  final ConditionalFit rough;

  /** With ever more of the events, and finer knots. */
  private final List<Problem> levels = new ArrayList<>();

  private final Map<Double, ConditionalFit> onGrid = new TreeMap<>();
  private final Map<Double, Point> points = new HashMap<>();

  MassScan(List<RecordedSpectrum> spectra, boolean withRates, double[] grid) {
    this.grid = grid;
    whole = Problem.whole(spectra, withRates);
    for (Fineness coarser : Arrays.copyOf(Fineness.values(), whole.fineness().ordinal())) {
      double share = whole.share() * coarser.events() / 2 / whole.effectiveEvents();
      levels.add(Problem.of(spectra, coarser, share, withRates));
    }
    levels.add(whole);
    for (double logMass : grid) {
      levels.get(0).detectors().forEach(each -> each.model.keep(Math.exp(logMass)));
      onGrid.put(logMass, new ConditionalFit(levels.get(0), Math.exp(logMass), null));
    }
    rough = Collections.min(onGrid.values(), Comparator.comparingDouble(ConditionalFit::deviance));
  }

  /** Rising values of ln m, from where so many detectors could see any recoil. */
  static double[] grid(List<RecordedSpectrum> spectra, int seeing) {
    double nucleus = heaviestNucleus(spectra);
    DoubleStream.Builder grid = DoubleStream.builder();
    for (double mass = MassEstimate.HEAVIEST; ; ) {
      double trial = mass;
      grid.add(Math.log(mass));
      if (mass <= MassEstimate.LIGHTEST
          || spectra.stream()
                  .filter(each -> each.events() > 0)
                  .filter(
                      each ->
                          each.model().thresholdSpeed(trial, each.interaction())
                              < Fineness.TOP_SPEED)
                  .count()
              < seeing) {
        return grid.build().sorted().toArray();
      }
      // α is in proportion to 1 + m_N/m.
      double next = nucleus / ((1 + nucleus / mass) * Math.exp(STEP) - 1);
      mass = Math.max(MassEstimate.LIGHTEST, Math.max(mass / 6, next));
    }
  }

  /** In GeV. */
  private static double heaviestNucleus(List<RecordedSpectrum> spectra) {
    return spectra.stream()
        .flatMap(each -> each.detector().target().components().stream())
        .mapToDouble(each -> each.nuclide().mass())
        .max()
        .orElseThrow();
  }

  Point at(double logMass) {
    return points.computeIfAbsent(logMass, this::refine);
  }

  /** The deviance at a point of the grid above the least there, with the smallest share. */
  double roughMisfit(int index) {
    return requireNonNull(onGrid.get(grid[index])).deviance() - rough.deviance();
  }

  private Point refine(double logMass) {
    ConditionalFit conditional =
        requireNonNullElseGet(
            onGrid.get(logMass), () -> new ConditionalFit(levels.get(0), Math.exp(logMass), null));
    double misfit = conditional.deviance() - rough.deviance();
    if (misfit > CLEAR_MISFIT + MISFIT_OF_A_STEP * conditional.problem.signalBound()) {
      double z = CLEAR_Z * Math.sqrt(whole.share() / conditional.problem.share());
      return new Point(
          logMass, null, Math.copySign(z, conditional.mass - rough.mass), Double.POSITIVE_INFINITY);
    }
    MassScore score = MassScore.of(conditional);
    for (Problem finer : levels.subList(1, levels.size())) {
      if (Math.abs(score.z()) > CLEAR_Z || misfit > CLEAR_MISFIT) {
        double gain = Math.sqrt(whole.share() / score.conditional().problem.share());
        return new Point(logMass, score, gain * score.z(), Double.POSITIVE_INFINITY);
      }
      score = MassScore.of(new ConditionalFit(finer, conditional.mass, score.conditional()));
    }
    return new Point(logMass, score, score.z(), score.conditional().deviance());
  }
}
