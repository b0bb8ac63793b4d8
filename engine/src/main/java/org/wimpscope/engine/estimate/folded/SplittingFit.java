package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.inference.Calibration;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Interaction;

/**
 * Fits the splitting and the mass together. A coarse survey of both finds where a true halo fits.
 * From there the best mass is followed through the splittings, until the score rules them out.
 */
public final class SplittingFit {
  /** In keV. */
  private static final double[] SURVEY = {-130, -80, -50, -30, -14, 0, 14, 30, 50, 80, 130};

  private static final double WIDEST = 300;
  private static final double LONGEST_STEP = 8;
  private static final double MAX_MASS_STEP = 0.3;

  /**
   * Searches start from at most so many of the survey's minima, within so much deviance of the
   * best.
   */
  private static final int STARTS = 2;

  private static final double NEAR_BEST = 40;
  private static final int MAX_STEPS = 14;
  private static final int MAX_SLICES = 40;

  /** A ridge is followed in steps of this many errors, as far as this z. */
  private static final double STRIDE = 0.8;

  private static final double FAR = 2.7;

  /** Beyond this error of ln m at one splitting, the region is not what its slices say. */
  private static final double MAX_LOG_ERROR = 0.3;

  private static final double SLOPE_STEP = 1e-4;

  /** A conditional fit at one splitting, and the steps in ln m and in the splitting from it. */
  private record Tried(double splitting, ConditionalFit conditional, LinearFit fit) {
    /** d ln m / dδ along the ridge. */
    double slope() {
      return fit.covariance()[0][1] / fit.covariance()[1][1];
    }

    double massStep() {
      return fit.steps()[0] - slope() * fit.steps()[1];
    }

    double logError() {
      return Math.sqrt(fit.covariance()[0][0] - slope() * fit.covariance()[0][1]);
    }

    SplittingEstimate.Slice slice() {
      return new SplittingEstimate.Slice(
          splitting,
          conditional.mass * Math.exp(massStep()),
          logError(),
          -fit.steps()[1] / fit.error(1));
    }
  }

  private record Start(double splitting, ConditionalFit conditional) {}

  private final List<RecordedSpectrum> spectra;
  private final boolean withRates;

  private SplittingFit(List<RecordedSpectrum> spectra) {
    this.spectra = spectra;
    withRates = BestFit.haveRates(spectra);
  }

  /** Under the assumed couplings. Rates count if every exposure is known. */
  public static Outcome<SplittingEstimate> of(List<RecordedSpectrum> spectra) {
    return RecordedSpectrum.targets(spectra) < 2
        ? Outcome.unavailable(
            "it needs a signal in two targets; a further one of a very different mass would help"
                + " most")
        : new SplittingFit(
                spectra.stream()
                    .filter(each -> each.events() > 0 || BestFit.haveRates(spectra))
                    .toList())
            .fit();
  }

  private List<RecordedSpectrum> at(double splitting) {
    return RecordedSpectrum.assuming(
        spectra, spectra.get(0).interaction().withSplitting(splitting));
  }

  private Outcome<SplittingEstimate> fit() {
    List<Tried> roots = new ArrayList<>();
    for (Start start : survey()) {
      Tried root = descend(start);
      if (root != null) {
        roots.add(root);
      }
    }
    roots.sort(Comparator.comparingDouble(each -> each.conditional.deviance()));
    if (roots.isEmpty()
        || BestFit.isRuledOut(
            spectra,
            at(roots.get(0).splitting).get(0).interaction(),
            roots.get(0).conditional.mass)) {
      return Outcome.unavailable("no mass and splitting were found that fit the spectra");
    }
    Tried best = roots.get(0);
    if (!best.conditional.hasConverged()) {
      return Outcome.unavailable(SpectrumFit.NO_CONVERGENCE);
    }
    if (best.logError() > MAX_LOG_ERROR) {
      return Outcome.unavailable(
          "the targets cannot tell the mass; a further one of a very different mass would help"
              + " most");
    }
    List<List<SplittingEstimate.Slice>> ridges = new ArrayList<>();
    double limit = best.conditional.deviance() + FoldedMass.MISFIT;
    for (Tried root : roots) {
      if (root.conditional.deviance() < limit
          && ridges.stream()
              .noneMatch(
                  ridge ->
                      ridge.get(0).splitting() <= root.splitting
                          && root.splitting <= ridge.get(ridge.size() - 1).splitting())) {
        ridges.add(
            Stream.of(follow(root, -1, limit), List.of(root.slice()), follow(root, 1, limit))
                .flatMap(List::stream)
                .sorted(Comparator.comparingDouble(SplittingEstimate.Slice::splitting))
                .toList());
      }
    }
    double[] steps = best.fit.steps();
    return Outcome.of(
        new SplittingEstimate(
            best.splitting + steps[1],
            best.conditional.mass * Math.exp(steps[0]),
            pieces(ridges, 1),
            pieces(ridges, Tails.SIGMAS_95),
            ridges));
  }

  /** The best mass for each of some splittings, where that is better than for their neighbours. */
  private List<Start> survey() {
    List<Start> all = new ArrayList<>();
    for (double splitting : SURVEY) {
      List<RecordedSpectrum> assumed = at(splitting);
      if (assumed.stream()
          .anyMatch(
              each ->
                  each.model().thresholdSpeed(MassEstimate.HEAVIEST, each.interaction())
                      < Fineness.TOP_SPEED)) {
        all.add(
            new Start(
                splitting,
                new ConditionalFit(
                    BestFit.surveyed(assumed, withRates),
                    BestFit.bestMass(assumed, withRates, false),
                    null)));
      }
    }
    double[] deviances = all.stream().mapToDouble(each -> each.conditional.deviance()).toArray();
    int[] minima = Minima.among(deviances, 0);
    return Arrays.stream(minima)
        .limit(STARTS)
        .filter(i -> deviances[i] <= deviances[minima[0]] + NEAR_BEST)
        .mapToObj(all::get)
        .toList();
  }

  private @Nullable Tried tryAt(
      Problem problem, double splitting, double mass, ConditionalFit near) {
    ConditionalFit conditional =
        new ConditionalFit(problem, Math.min(MassEstimate.HEAVIEST, mass), near);
    if (conditional.basis.size() == 0) {
      return null;
    }
    Linearised around = new Linearised(conditional, conditional.fineBasis());
    DoubleUnaryOperator eta = conditional.smoothEtaTilde();
    Interaction moved = spectra.get(0).interaction().withSplitting(splitting + SLOPE_STEP);
    double[][] bySplitting =
        Ragged.mix(
            1 / SLOPE_STEP,
            conditional.signal(conditional.mass, eta, model -> model.assuming(moved)),
            -1 / SLOPE_STEP,
            conditional.signal(conditional.mass, eta, same -> same));
    LinearFit fit = LinearFit.of(around, List.of(around.byMass(), bySplitting), false);
    return fit == null ? null : new Tried(splitting, conditional, fit);
  }

  /**
   * Newton's steps to where both scores are 0: first on the survey's share of the events, then on
   * all.
   */
  private @Nullable Tried descend(Start start) {
    Tried rough =
        descend(
            start.splitting, start.conditional, assumed -> BestFit.surveyed(assumed, withRates));
    return rough == null
        ? descend(start.splitting, start.conditional, assumed -> Problem.whole(assumed, withRates))
        : descend(rough.splitting, rough.conditional, assumed -> Problem.whole(assumed, withRates));
  }

  private @Nullable Tried descend(
      double from, ConditionalFit near, Function<List<RecordedSpectrum>, Problem> problem) {
    Tried tried = tryAt(problem.apply(at(from)), from, near.mass, near);
    for (int step = 0; tried != null && step < MAX_STEPS; step++) {
      double[] steps = tried.fit.steps();
      if (new Cholesky(tried.fit.covariance()).chi2(steps) < (step < MAX_STEPS / 2 ? 0.1 : 1)) {
        return tried;
      }
      double length =
          Math.min(
              step < MAX_STEPS / 2 ? 1 : 0.5,
              Math.min(MAX_MASS_STEP / Math.abs(steps[0]), LONGEST_STEP / Math.abs(steps[1])));
      double splitting = tried.splitting + length * steps[1];
      tried =
          tryAt(
              problem.apply(at(splitting)),
              splitting,
              tried.conditional.mass * Math.exp(length * steps[0]),
              tried.conditional);
    }
    return null;
  }

  /** The slices to one side. The last is ruled out, unless the splitting is open there. */
  private List<SplittingEstimate.Slice> follow(Tried root, int direction, double limit) {
    List<SplittingEstimate.Slice> slices = new ArrayList<>();
    Tried last = root;
    while (slices.size() < MAX_SLICES
        && Math.abs(last.slice().z()) < FAR
        && Math.abs(last.splitting) < WIDEST) {
      double stride =
          direction
              * Math.min(
                  Math.min(LONGEST_STEP, MAX_MASS_STEP / Math.abs(last.slope())),
                  STRIDE * last.fit.error(1));
      double splitting = last.splitting + stride;
      Problem problem = Problem.whole(at(splitting), withRates);
      Tried next =
          tryAt(
              problem,
              splitting,
              last.slice().mass() * Math.exp(last.slope() * stride),
              last.conditional);
      for (int step = 0;
          next != null && step < 3 && Math.abs(next.massStep()) > next.logError();
          step++) {
        next =
            tryAt(
                problem,
                splitting,
                next.conditional.mass
                    * Math.exp(Math.max(-MAX_MASS_STEP, Math.min(MAX_MASS_STEP, next.massStep()))),
                next.conditional);
      }
      if (next == null) {
        break;
      }
      SplittingEstimate.Slice slice = next.slice();
      if (next.conditional.deviance() > limit && Math.abs(slice.z()) < FAR) {
        // The score is small, yet no true halo fits.
        slices.add(
            new SplittingEstimate.Slice(
                splitting, slice.mass(), slice.logError(), direction * FAR));
        break;
      }
      slices.add(slice);
      last = next;
    }
    return slices;
  }

  /** One for each ridge, along which z goes linearly from slice to slice. */
  private static List<Interval> pieces(List<List<SplittingEstimate.Slice>> ridges, double level) {
    List<Interval> pieces = new ArrayList<>();
    for (List<SplittingEstimate.Slice> ridge : ridges) {
      Curve z =
          new Curve(
              ridge.stream().mapToDouble(SplittingEstimate.Slice::splitting).toArray(),
              ridge.stream().mapToDouble(SplittingEstimate.Slice::z).toArray());
      new Scan(
              splitting -> Math.abs(z.at(splitting)),
              Arrays.stream(z.x()),
              new Scan.Tolerance(1e-9, 0))
          .span(Calibration.critical(level), any -> true)
          .ifPresent(piece -> pieces.add(new Interval(piece.low(), piece.high())));
    }
    pieces.sort(Comparator.comparingDouble(Interval::low));
    return pieces;
  }
}
