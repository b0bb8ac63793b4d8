package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Kinematics;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.SpeedDistribution;

/**
 * Averages of the halo under any kernels, as weighted sums of the counts. Where the detectors blur
 * the halo or hardly see it, the weights take it to be smooth.
 */
final class HaloAverages {
  /** The slices of speed in which ranges are chosen and kernels reported. */
  static final int STEPS = 224;

  static final double STEP = Fineness.TOP_SPEED / STEPS;

  /** The range starts above this share of the signal, and so clear of a blurred threshold. */
  private static final double BELOW_RANGE = 0.08;

  /** It ends below this factor times N^(−1/4) of the signal; both were chosen for coverage. */
  private static final double ABOVE_RANGE = 0.3;

  /**
   * The prior lets η̃ be this many times as large, and this many times as curved, as at the start
   * of the range, with so few events. Wider priors give larger errors, and narrower ones true
   * kernels further from those asked for. These, and how they change with the events, were found by
   * trial.
   */
  private static final double SIZE = 3;

  private static final double ROUGHNESS = 40;
  private static final double FEW = 250;

  /** A true halo is about this share of the prior, in the directions that the data leave open. */
  private static final double UNRESOLVED = 0.3;

  /** The ends of a range need splines as fine as the mass needs for this many times the events. */
  private static final double SHARP_ENDS = 10;

  private final ConditionalFit conditional;
  private final WimpMass mass;
  private final @Nullable MassInfluence influence;
  private final HaloBasis basis;

  /** The prior's standard deviation of each fall of η̃. */
  private final double size;

  private final Linearised around;
  private final Information information;
  private final double[][] byMass;

  /** In km/s: the speeds that the events measure well. */
  final Interval range;

  /** The number of events without background that the signal is worth. */
  final double effectiveEvents;

  /**
   * A weighted sum of the counts.
   *
   * @param byLogMass its further change with ln m, through the unit in which it is given
   * @param unresolved what each of the halo's components may add through the gap between the kernel
   *     that was asked for and the true one
   */
  record Sum(double[][] weights, double byLogMass, double[] unresolved) {
    /** The same, read as the average under its true kernel, which leaves nothing unresolved. */
    Sum underTrueKernel() {
      return new Sum(weights, byLogMass, new double[unresolved.length]);
    }

    /** a × this + b × another. */
    Sum mixed(double a, Sum other, double b) {

      double[] gaps = Vectors.times(unresolved, a);
      Vectors.addScaled(gaps, b, other.unresolved);
      return new Sum(
          Ragged.mix(a, weights, b, other.weights), a * byLogMass + b * other.byLogMass, gaps);
    }
  }

  private HaloAverages(
      Linearised around,
      WimpMass mass,
      @Nullable MassInfluence influence,
      double[] effectiveBelow) {
    this.around = around;
    conditional = around.conditional;
    this.mass = mass;
    this.influence = influence;
    effectiveEvents = effectiveBelow[STEPS];
    range =
        new Interval(
            speedAt(effectiveBelow, BELOW_RANGE * effectiveEvents),
            speedAt(
                effectiveBelow,
                (1 - ABOVE_RANGE * Math.pow(effectiveEvents, -0.25)) * effectiveEvents));
    basis = around.basis;
    byMass = around.byMass(0);
    size =
        SIZE
            * Math.pow(effectiveEvents / FEW, -0.06)
            * conditional.etaTilde().applyAsDouble(range.low())
            * Math.sqrt(spacing() / range.width());
    double[] precisions =
        conditional.model.precisions(Vectors.tabulate(basis.size(), i -> 1 / (size * size)));
    // Only the halo's assumed smoothness could measure a change of shape that no line marks,
    // and not as well as it seems to. So the weights leave it alone, and its whole error counts.
    List<BinnedSpectrum> detectors = conditional.problem.detectors();
    Set<String> marked =
        detectors.stream()
            .flatMap(BinnedSpectrum::ofLines)
            .map(Parameter::name)
            .collect(Collectors.toSet());
    detectors.stream()
        .flatMap(each -> each.systematics().parameters().stream())
        .filter(each -> !marked.contains(each.name()))
        .forEach(each -> precisions[conditional.model.indexOf(each)] = Double.POSITIVE_INFINITY);
    information = around.information(precisions, smoothness().toArray(double[][]::new));
  }

  /** The influence is null if the mass is given. */
  static Outcome<HaloAverages> of(
      List<RecordedSpectrum> spectra,
      WimpMass mass,
      @Nullable MassInfluence influence,
      boolean withRates) {
    Problem problem =
        influence == null
            ? Problem.whole(spectra, withRates, SHARP_ENDS)
            : Problem.of(
                spectra, influence.problem.fineness(), influence.problem.share(), withRates);
    ConditionalFit conditional = new ConditionalFit(problem, mass.value(), null);
    if (conditional.basis.size() == 0) {
      return Outcome.unavailable(SpectrumFit.UNSEEN);
    }
    Linearised around = new Linearised(conditional, conditional.fineBasis());
    double[] response = bySpeed(conditional, around.weighted(around.signal));
    DoubleUnaryOperator eta = conditional.etaTilde();
    double[] effectiveBelow =
        Vectors.cumulative(
            Vectors.tabulate(STEPS, i -> response[i] * eta.applyAsDouble((i + 0.5) * STEP)));
    if (effectiveBelow[STEPS] < Speeds.MIN_EVENTS) {
      return Outcome.unavailable(
          "the signal is worth fewer than " + Speeds.MIN_EVENTS + " events without background");
    }
    return conditional.hasConverged()
        ? Outcome.of(new HaloAverages(around, mass, influence, effectiveBelow))
        : Outcome.unavailable(SpectrumFit.NO_CONVERGENCE);
  }

  private static double[] bySpeed(ConditionalFit conditional, double[][] weights) {
    double[] sums = new double[STEPS];
    for (int k = 0; k < weights.length; k++) {
      Vectors.addScaled(
          sums,
          conditional.gain(k),
          conditional.fitted(k).bySpeed(conditional.mass, 0, weights[k], STEPS));
    }
    return sums;
  }

  private static double speedAt(double[] below, double value) {
    return STEP * Vectors.placeOf(below, value);
  }

  double spacing() {
    return conditional.problem.fineness().spacing();
  }

  /** A prior on the second differences of −η′, in units of its mean over the range. */
  private List<double[]> smoothness() {
    DoubleUnaryOperator eta = conditional.etaTilde();
    double steps = range.width() / spacing();
    double typical = eta.applyAsDouble(range.low()) / steps;
    double weight =
        Math.pow(steps, 1.5) / (ROUGHNESS * Math.pow(effectiveEvents / FEW, 0.15) * typical);
    List<double[]> rows = new ArrayList<>();
    // The last component stands for all the speeds above those seen.
    for (int i = 1; i + 2 < basis.size(); i++) {
      double[] row = new double[basis.size()];
      row[i - 1] = weight;
      row[i] = -2 * weight;
      row[i + 1] = weight;
      rows.add(row);
    }
    return rows;
  }

  /** ∫ g(v) f̃(v)/v dv from a speed to another, where f̃/v = −dη̃/dv. */
  Sum sumFor(DoubleUnaryOperator g, double from, double to) {
    Fineness fineness = conditional.problem.fineness();
    double[] ofFalls = new double[fineness.splines()];
    for (int knot = (int) (from / spacing());
        knot < Math.min(ofFalls.length, to / spacing());
        knot++) {
      for (int j = knot; j < Math.min(ofFalls.length, knot + 3); j++) {
        int index = j;
        ofFalls[j] +=
            Quadrature.integrate(
                v -> g.applyAsDouble(v) * fineness.fall(index, v),
                Math.max(from, knot * spacing()),
                Math.min(to, (knot + 1) * spacing()),
                1);
      }
    }
    double[] target = new double[around.jacobian.size()];
    System.arraycopy(basis.ofFalls(ofFalls), 0, target, around.firstAmplitude(), basis.size());
    double[] solution = information.solve(target);
    return new Sum(
        around.weighted(around.jacobian.spread(solution)),
        0,
        Vectors.times(around.amplitudes(solution), UNRESOLVED / size));
  }

  double value(Sum sum) {
    return Ragged.dot(sum.weights, around.signal) + around.ofResiduals(sum.weights);
  }

  /** With the errors of the counts, of all that is constrained, and of a fitted mass. */
  double[][] covariance(List<Sum> sums) {
    return covariance(sums, byMass);
  }

  /** Without the error of the mass. */
  double[][] covarianceAtMass(List<Sum> sums) {
    return covariance(sums, Ragged.map(byMass, each -> 0));
  }

  private Nucleus nucleus() {
    return conditional.problem.detectors().get(0).spectrum.model().setup().nucleus();
  }

  /**
   * The error of ln α, in which speeds are nearer to linear than in ln m; 0 if the mass is given.
   */
  double logSpeedError() {
    return influence == null ? 0 : mass.logShift(nucleus()::alpha);
  }

  boolean isMassFromCompounds() {
    return influence != null
        && FoldedMass.restsOnCompounds(
            influence.problem.detectors().stream().map(each -> each.spectrum).toList());
  }

  /** Some changes of ln α that the true mass may bring, from the largest on either side. */
  double[] plausibleStretches() {
    Interval far = influence == null ? mass.interval68() : influence.plausible;
    DoubleUnaryOperator stretch =
        other -> Math.log(nucleus().alpha(other) / nucleus().alpha(mass.value()));
    double usual = MassMinima.PLAUSIBLE * logSpeedError();
    double least =
        Math.max(
            stretch.applyAsDouble(MassEstimate.HEAVIEST),
            Math.min(-usual, stretch.applyAsDouble(far.high())));
    double most = Math.max(usual, stretch.applyAsDouble(far.low()));
    return DoubleStream.of(1, 0.75, 0.5, 0.25)
        .flatMap(share -> DoubleStream.of(share * least, share * most))
        .toArray();
  }

  /** The change of ln m as z rises by one. */
  double logMassError() {
    return -logSpeedError() / Kinematics.alphaSlope(mass.value(), nucleus().mass());
  }

  /** As {@link #covariance(List)}, for a given change of the events with ln m. */
  double[][] covariance(List<Sum> sums, double[][] byMass) {
    double logMassError = logMassError();
    double[][][] noise =
        sums.stream().map(sum -> around.noise(sum.weights)).toArray(double[][][]::new);
    double[] shifts =
        sums.stream()
            .mapToDouble(sum -> (Ragged.dot(sum.weights, byMass) - sum.byLogMass) * logMassError)
            .toArray();
    double[] shared =
        Vectors.tabulate(
            noise.length, a -> influence == null ? 0 : influence.covariance(conditional, noise[a]));
    double[][] matrix = new double[noise.length][];
    Arrays.setAll(
        matrix,
        a ->
            Vectors.tabulate(
                noise.length,
                b ->
                    Ragged.dot(noise[a], noise[b])
                        + Vectors.dot(sums.get(a).unresolved, sums.get(b).unresolved)
                        + shifts[a] * shifts[b]
                        + shifts[a] * shared[b]
                        + shifts[b] * shared[a]));
    return matrix;
  }

  /**
   * The events by detector and bin if η̃ were a model's η, at the mass changed by so much in ln m.
   */
  double[][] signal(SpeedDistribution model, double logMassChange) {
    return conditional.signal(conditional.mass * Math.exp(logMassChange), model::eta, same -> same);
  }

  /** What each sum would be for such a signal: the model under the true kernels. */
  double[] expected(List<Sum> sums, double[][] signal) {
    return sums.stream().mapToDouble(sum -> Ragged.dot(sum.weights, signal)).toArray();
  }

  /** The same over what a normalisation would be. */
  double[] expectedRatios(List<Sum> sums, Sum norm, double[][] signal) {
    return Vectors.times(expected(sums, signal), 1 / Ragged.dot(norm.weights, signal));
  }

  /** The events of the fitted halo, with its speeds changed by so much in logarithm. */
  double[][] stretchedSignal(double logStretch) {
    DoubleUnaryOperator eta = conditional.smoothEtaTilde();
    double factor = Math.exp(-logStretch);
    return conditional.signal(
        conditional.mass, speed -> eta.applyAsDouble(factor * speed), same -> same);
  }

  /** The change of the events with ln m for a model, scaled to give one sum as it was measured. */
  double[][] byMass(SpeedDistribution model, Sum measured) {
    double step = 1e-4;
    double[][] here = signal(model, 0);

    double scale = value(measured) / Ragged.dot(measured.weights, here) / step;
    return Ragged.mix(scale, signal(model, step), -scale, here);
  }

  /** The true kernel K at the end of each step of speed: the sum is ∫ K f̃ dv. */
  double[] kernel(Sum sum) {
    double[] below = Vectors.cumulative(bySpeed(conditional, sum.weights));
    return Vectors.tabulate(STEPS, i -> below[i + 1] / ((i + 1) * STEP));
  }
}
