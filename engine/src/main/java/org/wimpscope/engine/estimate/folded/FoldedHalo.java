package org.wimpscope.engine.estimate.folded;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.estimate.speeds.Kernels;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/** f1(v), its moments, η̃(v) and density × cross section, through the detectors' models. */
public final class FoldedHalo {
  /** The normalisation is a divisor, so it must stand this many errors above 0. */
  private static final double MIN_NORMALISATION_SIGMAS = 1;

  /** The masses, in errors from the fitted one, at which a model's points are worked out anew. */
  private static final double[] BENDS = {-2.4, -1.2, 1.2, 2.4};

  private static final double SLOPE_STEP = 1e-5;

  /** The place of the mean speed among the moments. */
  private static final int MEAN = Speeds.ORDERS.indexOf(1);

  /** In errors: how far a plausible mass may move the mean speed. */
  private static final double FURTHEST = 3.5;

  /** The same for a bias that needs the worst case of a halo or of a background. */
  private static final double FURTHEST_AT_WORST = 5;

  /** Beyond this change of ln α, the end of the range bounds the mean speed; by trial. */
  private static final double LARGEST_STRETCH = 0.35;

  /** Their errors would be far too small. */
  private static final String NO_LOWEST_SPEED =
      "it needs η at the least speed that is seen, of which Migdal's effect says next to nothing;"
          + " see η̃ instead";

  private final HaloAverages averages;
  private final WimpMass mass;
  private final Kernels kernels;
  private final boolean isMigdal;

  /** Points of η̃ in 1/day, and what they would be if η̃ were a model's η in s/km. */
  public record Eta(Velocity measured, Function<SpeedDistribution, double[]> expected) {}

  private FoldedHalo(HaloAverages averages, WimpMass mass, boolean isMigdal) {
    this.isMigdal = isMigdal;
    this.averages = averages;
    this.mass = mass;
    Interval range = averages.range;
    int most = (int) Math.max(2, range.width() / averages.spacing() - 1);
    kernels =
        new Kernels(
            range, Math.min(most, Kernels.forEvents(range, averages.effectiveEvents).count()));
  }

  /**
   * From one detector or several.
   *
   * @param influence null if the mass is given
   * @param withRates true to tie several together by their exposures, as absolute results need
   */
  public static Outcome<FoldedHalo> of(
      List<RecordedSpectrum> spectra,
      WimpMass mass,
      @Nullable MassInfluence influence,
      boolean withRates) {
    return HaloAverages.of(spectra, mass, influence, withRates)
        .map(
            averages ->
                new FoldedHalo(averages, mass, spectra.get(0).interaction().migdal() != null));
  }

  private HaloAverages.Sum power(int order) {
    return power(order, 1);
  }

  /** Over the range times a factor. */
  private HaloAverages.Sum power(int order, double factor) {
    return averages.sumFor(
        v -> Math.pow(v, order + 1), factor * averages.range.low(), factor * averages.range.high());
  }

  private List<HaloAverages.Sum> underKernels(
      IntFunction<DoubleUnaryOperator> weight, boolean goesOn) {
    return IntStream.range(0, kernels.count())
        .mapToObj(
            i ->
                averages
                    .sumFor(
                        weight.apply(i),
                        kernels.centre(i) - kernels.halfWidth(),
                        goesOn ? Fineness.TOP_SPEED : kernels.centre(i) + kernels.halfWidth())
                    .underTrueKernel())
        .toList();
  }

  /** With the true kernels only if they are wanted, since an ensemble does not need them. */
  public Outcome<Speeds> speeds(boolean withKernels) {
    if (isMigdal) {
      return Outcome.unavailable(NO_LOWEST_SPEED);
    }
    HaloAverages.Sum norm = power(0);
    double total = averages.value(norm);
    if (!(total > MIN_NORMALISATION_SIGMAS * Math.sqrt(averages.covariance(List.of(norm))[0][0]))) {
      return Outcome.unavailable(Speeds.DOES_NOT_FALL);
    }
    List<HaloAverages.Sum> powers = Speeds.ORDERS.stream().map(this::power).toList();
    double[] values = powers.stream().mapToDouble(sum -> averages.value(sum) / total).toArray();
    double[][] covariance = averages.covariance(ratios(powers, values, norm));
    reachSmallerSignals(covariance, values[MEAN], norm);
    if (mass.isFitted()) {
      reachPlausibleMasses(covariance, values, powers, norm);
    }
    List<Measurement> moments =
        IntStream.range(0, values.length)
            .mapToObj(i -> new Measurement(values[i], Math.sqrt(covariance[i][i])))
            .toList();
    PointSums sums =
        new PointSums(underKernels(i -> v -> v * kernels.at(i, v), false), norm.underTrueKernel());
    double[][] ofPoints =
        averages.covariance(
            ratios(
                sums.sums,
                sums.sums.stream().mapToDouble(sum -> averages.value(sum) / total).toArray(),
                sums.norm));
    Velocity velocity =
        new Velocity(
            points(sums.sums, 1 / total, ofPoints),
            ofPoints,
            withKernels ? trueKernels(sums.sums, norm) : null);
    return new Speeds(averages.range, moments, covariance, velocity, sums).ifPossible();
  }

  /**
   * A moment is a ratio, and its error falls as the divisor rises. Where a background can pass for
   * signal, the divisor may be several times too large. So the errors are raised until they reach
   * the far end of Fieller's interval of the mean speed, or else the end of the range.
   */
  private void reachSmallerSignals(double[][] covariance, double mean, HaloAverages.Sum norm) {
    double total = averages.value(norm);
    double[][] ofBoth = averages.covarianceAtMass(List.of(meanSpeed(1), norm));
    double level = MassMinima.PLAUSIBLE * MassMinima.PLAUSIBLE;
    // A shift d is allowed if a d² + 2 b d ≤ c.
    double a = 1 - level * ofBoth[1][1] / (total * total);
    double b = level * ofBoth[0][1] / total;
    double c = level * ofBoth[0][0];
    double furthest =
        Math.min(
            a > 0 ? (Math.abs(b) + Math.sqrt(b * b + a * c)) / a : Double.POSITIVE_INFINITY,
            Math.max(mean - averages.range.low(), averages.range.high() - mean));
    reach(
        covariance,
        Vectors.times(covariance[MEAN], furthest / covariance[MEAN][MEAN]),
        FURTHEST_AT_WORST);
  }

  /**
   * Moments are far from linear in the mass. So their errors are raised until no plausible mass
   * would leave the mean speed many of them off.
   */
  private void reachPlausibleMasses(
      double[][] covariance,
      double[] values,
      List<HaloAverages.Sum> powers,
      HaloAverages.Sum norm) {
    double[] here = averages.expectedRatios(powers, norm, averages.stretchedSignal(0));
    for (double stretch : averages.plausibleStretches()) {
      // At another true mass, these events would come from a halo with all its speeds stretched.
      double[] bias = averages.expectedRatios(powers, norm, averages.stretchedSignal(stretch));
      Vectors.addScaled(bias, -1, here);
      reach(covariance, bias, FURTHEST);
      // Slow WIMPs move into the range from below, and offset the stretch. Compounds can say
      // little of how many there are, so there may be far fewer, or none.
      if (stretch > 0 && averages.isMassFromCompounds()) {
        double most = Math.min(stretch, LARGEST_STRETCH);
        double[] withoutSlow =
            Vectors.tabulate(
                values.length, i -> values[i] * Math.expm1(Speeds.ORDERS.get(i) * most));
        double allowed = Math.abs(bias[MEAN]) + MassMinima.PLAUSIBLE * errorOfOffset(most);
        reach(
            covariance,
            Vectors.times(withoutSlow, Math.min(1, allowed / withoutSlow[MEAN])),
            FURTHEST_AT_WORST);
      }
    }
  }

  /** In km/s: of the change in the mean speed as the range moves down by so much in logarithm. */
  private double errorOfOffset(double stretch) {
    HaloAverages.Sum change = meanSpeed(Math.exp(-stretch)).mixed(1, meanSpeed(1), -1);
    return Math.sqrt(averages.covariance(List.of(change))[0][0]);
  }

  /** To first order in the counts, over the range times a factor. */
  private HaloAverages.Sum meanSpeed(double factor) {
    HaloAverages.Sum norm = power(0, factor);
    HaloAverages.Sum sum = power(1, factor);
    return ratios(List.of(sum), new double[] {averages.value(sum) / averages.value(norm)}, norm)
        .get(0);
  }

  /** Raises a covariance until a bias of the mean speed is at most so many errors. */
  private static void reach(double[][] covariance, double[] bias, double errors) {
    double weight = 1 / (errors * errors) - covariance[MEAN][MEAN] / (bias[MEAN] * bias[MEAN]);
    for (int i = 0; weight > 0 && i < bias.length; i++) {
      Vectors.addScaled(covariance[i], weight * bias[i], bias);
    }
  }

  /** A ratio changes as its numerator less the ratio times its divisor. */
  private List<HaloAverages.Sum> ratios(
      List<HaloAverages.Sum> sums, double[] values, HaloAverages.Sum norm) {
    double total = averages.value(norm);
    return IntStream.range(0, values.length)
        .mapToObj(i -> sums.get(i).mixed(1 / total, norm, -values[i] / total))
        .toList();
  }

  /** The sums behind the points of f1. */
  private final class PointSums implements Speeds.Smoothing {
    private final List<HaloAverages.Sum> sums;
    private final HaloAverages.Sum norm;

    PointSums(List<HaloAverages.Sum> sums, HaloAverages.Sum norm) {
      this.sums = sums;
      this.norm = norm;
    }

    @Override
    public double[] points(SpeedDistribution model) {
      return points(model, 0);
    }

    private double[] points(SpeedDistribution model, double logMassChange) {
      return averages.expectedRatios(sums, norm, averages.signal(model, logMassChange));
    }

    @Override
    public double[][] covariance(SpeedDistribution model) {
      double[] here = points(model);
      double[][] covariance =
          averages.covariance(ratios(sums, here, norm), averages.byMass(model, norm));
      if (mass.isFitted()) {
        addBends(covariance, model, here);
      }
      return covariance;
    }

    /**
     * What a line through the fitted mass misses of the points at other masses. With many events it
     * exceeds their own errors, and would reject the true model.
     */
    private void addBends(double[][] covariance, SpeedDistribution model, double[] here) {
      double[] near = points(model, SLOPE_STEP);
      double error = Math.min(1, Math.abs(averages.logMassError()));
      for (double sigmas : BENDS) {
        double[] other = points(model, sigmas * error);
        double[] bend =
            Vectors.tabulate(
                here.length,
                i -> other[i] - here[i] - (near[i] - here[i]) * sigmas * error / SLOPE_STEP);
        for (int i = 0; i < bend.length && Double.isFinite(Vectors.sum(bend)); i++) {
          Vectors.addScaled(covariance[i], bend[i] / BENDS.length, bend);
        }
      }
    }
  }

  private Velocity.TrueKernels trueKernels(
      List<HaloAverages.Sum> sums, HaloAverages.@Nullable Sum norm) {
    return new Velocity.TrueKernels(
        Vectors.tabulate(HaloAverages.STEPS, i -> (i + 1) * HaloAverages.STEP),
        sums.stream().map(averages::kernel).toArray(double[][]::new),
        norm == null ? null : averages.kernel(norm));
  }

  private List<Velocity.Point> points(
      List<HaloAverages.Sum> sums, double unit, double[][] covariance) {
    double half = kernels.halfWidth();
    return IntStream.range(0, sums.size())
        .mapToObj(
            i ->
                new Velocity.Point(
                    kernels.centre(i),
                    kernels.centre(i) - half,
                    kernels.centre(i) + half,
                    unit * averages.value(sums.get(i)),
                    Math.sqrt(covariance[i][i])))
        .toList();
  }

  /** η̃ = c² ρ σ η / m under the same biweights as f1. The exposures must be known. */
  public Eta eta(boolean withKernels) {
    List<HaloAverages.Sum> sums = underKernels(i -> v -> kernels.below(i, v), true);
    double[][] covariance = averages.covariance(sums);
    return new Eta(
        new Velocity(
            points(sums, 1, covariance), covariance, withKernels ? trueKernels(sums, null) : null),
        model -> averages.expected(sums, averages.signal(model, 0)));
  }

  /** As {@link CrossSection} defines it, over the range. The exposures must be known. */
  public Outcome<Measurement> densityCrossSection() {
    if (isMigdal) {
      return Outcome.unavailable(NO_LOWEST_SPEED);
    }
    if (mass.interval68().isOpen()) {
      return Outcome.unavailable(CrossSection.OPEN_MASS);
    }
    HaloAverages.Sum seen =
        averages.sumFor(
            v -> Math.min(v, averages.range.high()), averages.range.low(), Fineness.TOP_SPEED);
    double value = averages.value(seen);
    double variance =
        averages
            .covariance(List.of(new HaloAverages.Sum(seen.weights(), value, seen.unresolved())))[0][
            0];
    double unit =
        1 / new Wimp(mass.value(), 1, 1, Interaction.SCALAR, Constants.PROTON_MASS).etaTildeScale();
    return CrossSection.ifPossible(Measurement.of(value, variance).map(each -> each.times(unit)));
  }
}
