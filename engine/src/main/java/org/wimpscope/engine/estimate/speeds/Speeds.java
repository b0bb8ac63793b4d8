package org.wimpscope.engine.estimate.speeds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.SpeedDistribution;

/**
 * The speed distribution over the range that was seen, normalised to 1 within it.
 *
 * @param range in km/s
 * @param moments ⟨vⁿ⟩ in (km/s)ⁿ for the {@link #ORDERS}
 * @param smoothing gives a model under the true kernels; null if those are the biweights
 */
public record Speeds(
    Interval range,
    List<Measurement> moments,
    double[][] momentCovariance,
    Velocity velocity,
    @Nullable Smoothing smoothing) {
  public static final List<Integer> ORDERS = List.of(-1, 1, 2);

  /** Fewer events than this give errors that do not hold. */
  public static final int MIN_EVENTS = 60;

  public static final String DOES_NOT_FALL =
      "the spectrum over F² does not fall clearly with energy, as that of WIMPs must";

  /** A range is cut back until this many events lie beyond its end; see RecoilSpectrum.walk. */
  private static final double EVENTS_BEYOND_END = 8;

  /** The weight 1/F² may grow over the range by this factor times √N. */
  private static final double WEIGHT_GROWTH = 0.7;

  /** An end stays where it is if it has those events within this share of its window. */
  private static final double WELL_FILLED = 0.1;

  /** The normalisation is a divisor, so it must stand this many errors above 0. */
  private static final double MIN_NORMALISATION_SIGMAS = 1;

  private static final int CURVE_STEPS = 100;

  /** What a model would give if it were true. */
  public interface Smoothing {
    double[] points(SpeedDistribution model);

    /** The errors of the normalisation and of the mass enter as the true f1 makes them. */
    double[][] covariance(SpeedDistribution model);
  }

  /** With exact kernels. */
  public Speeds(
      Interval range, List<Measurement> moments, double[][] momentCovariance, Velocity velocity) {
    this(range, moments, momentCovariance, velocity, null);
  }

  /** From one detector, or from several of the same target over the range that they share. */
  public static Outcome<Speeds> estimate(List<RecoilSpectrum> pooled, WimpMass mass) {
    Interval common = ReducedSpectrum.commonRange(pooled);
    if (!(common.width() > 0)) {
      return Outcome.unavailable(
          pooled.size() > 1
              ? "the detectors share no range of recoil energies that can be inverted"
              : "the range lies where the form factor or the efficiency is too small to divide by");
    }
    if (ReducedSpectrum.events(pooled, common) < MIN_EVENTS) {
      return Outcome.unavailable(
          "fewer than " + MIN_EVENTS + " events in the range that can be inverted");
    }
    Interval bearable = new Interval(common.low(), bearableEnd(pooled, common));
    double high = wellFilledEnd(pooled, bearable, bearable.high(), bearable.low());
    double low = wellFilledEnd(pooled, new Interval(common.low(), high), common.low(), high);
    if (!(high > low)) {
      return Outcome.unavailable("the events show no signal above the background");
    }
    return invert(pooled, new Interval(low, high), mass);
  }

  /** Where 1/F² has grown to more than the events can bear. */
  private static double bearableEnd(List<RecoilSpectrum> pooled, Interval range) {
    Nucleus nucleus = pooled.get(0).nucleus();
    double growth = WEIGHT_GROWTH * Math.sqrt(ReducedSpectrum.events(pooled, range));
    double floor = nucleus.formFactorSquared(range.low() * range.low()) / growth;
    DoubleUnaryOperator margin = u -> nucleus.formFactorSquared(u * u) - floor;
    return margin.applyAsDouble(range.high()) >= 0
        ? range.high()
        : Roots.between(margin, range.low(), range.high(), 1e-9);
  }

  /** A few events with large weights at an end would spoil the errors, so such an end moves in. */
  private static double wellFilledEnd(
      List<RecoilSpectrum> pooled, Interval range, double end, double other) {
    double stop = RecoilSpectrum.walk(pooled, end, other, EVENTS_BEYOND_END);
    double window = ReducedSpectrum.endShare(ReducedSpectrum.events(pooled, range)) * range.width();
    return Math.abs(stop - end) <= Math.max(WELL_FILLED * window, range.width() / 1000)
        ? end
        : stop;
  }

  private static Outcome<Speeds> invert(
      List<RecoilSpectrum> pooled, Interval roots, WimpMass mass) {
    ReducedSpectrum spectrum = new ReducedSpectrum(pooled, roots, mass);
    double[] atLow = spectrum.end(false);
    double[] atHigh = spectrum.end(true);
    double[] density = mass.isFitted() ? spectrum.smoothDensity() : new double[spectrum.size()];
    if (atLow == null || atHigh == null || density == null) {
      return Outcome.unavailable("too little signal in a part of the range");
    }
    // ∫ uⁿ f1 du = u1ⁿ⁺¹ η(u1) − u2ⁿ⁺¹ η(u2) + ∫ η d(uⁿ⁺¹).
    IntFunction<double[]> integral =
        order -> {
          double[] inner = spectrum.against(u -> Math.pow(u, order + 1));
          double low = Math.pow(roots.low(), order + 1);
          double high = Math.pow(roots.high(), order + 1);
          return Vectors.tabulate(inner.length, i -> inner[i] + low * atLow[i] - high * atHigh[i]);
        };
    double[] norm = integral.apply(0);
    double total = spectrum.value(norm);
    if (!(total > MIN_NORMALISATION_SIGMAS * Math.sqrt(spectrum.covariance(norm, norm)))) {
      return Outcome.unavailable(DOES_NOT_FALL);
    }
    Nucleus nucleus = pooled.get(0).nucleus();
    double alpha = nucleus.alpha(mass.value());
    Kernels kernels = Kernels.forEvents(roots, spectrum.events());
    double[][] points = new double[kernels.count()][];
    Arrays.setAll(points, kernel -> spectrum.against(u -> u * kernels.at(kernel, u)));
    double[][] moments = ORDERS.stream().map(integral::apply).toArray(double[][]::new);

    // If α is too large by δ, a result is off by what it gives for the change δ (−u η′) = δ f1.

    double delta = mass.logShift(nucleus::alpha);
    double[] change = Vectors.tabulate(spectrum.size(), i -> delta * density[i]);
    Ratios f1 = Ratios.of(spectrum, points, kernel -> 1 / alpha, norm, change);
    Ratios powers = Ratios.of(spectrum, moments, i -> Math.pow(alpha, ORDERS.get(i)), norm, change);
    if (!f1.hasErrors() || !powers.hasErrors()) {
      return Outcome.unavailable("parts of the range hold no events");
    }
    List<Velocity.Point> listed = new ArrayList<>();
    for (int kernel = 0; kernel < kernels.count(); kernel++) {
      double speed = alpha * kernels.centre(kernel);
      double half = alpha * kernels.halfWidth();
      Measurement point = f1.get(kernel);
      listed.add(
          new Velocity.Point(speed, speed - half, speed + half, point.value(), point.error()));
    }
    return new Speeds(
            roots.times(alpha),
            IntStream.range(0, ORDERS.size()).mapToObj(powers::get).toList(),
            powers.covariance(),
            new Velocity(listed, f1.covariance()))
        .ifPossible();
  }

  /** Functionals over the normalisation, whose own error enters each of them. */
  private record Ratios(double[] values, double[][] covariance) {
    static Ratios of(
        ReducedSpectrum spectrum,
        double[][] functionals,
        IntToDoubleFunction unit,
        double[] norm,
        double[] change) {
      double total = spectrum.value(norm);
      double[] values = new double[functionals.length];
      double[][] gradients = new double[functionals.length][];
      for (int i = 0; i < values.length; i++) {
        double[] own = functionals[i];
        double ratio = spectrum.value(own) / total;
        double scale = unit.applyAsDouble(i);
        values[i] = scale * ratio;
        gradients[i] =
            Vectors.tabulate(norm.length, c -> scale * (own[c] - ratio * norm[c]) / total);
      }
      double[] shifts = Vectors.tabulate(values.length, i -> Vectors.dot(gradients[i], change));
      return new Ratios(values, spectrum.covariance(gradients, shifts));
    }

    boolean hasErrors() {
      return IntStream.range(0, values.length)
          .allMatch(i -> Measurement.of(values[i], covariance[i][i]).isKnown());
    }

    Measurement get(int index) {
      return new Measurement(values[index], Math.sqrt(covariance[index][index]));
    }
  }

  /** Unavailable if a moment is one that no WIMPs within the range could have. */
  public Outcome<Speeds> ifPossible() {
    for (int i = 0; i < ORDERS.size(); i++) {
      if (!range.contains(Math.pow(moments.get(i).value(), 1.0 / ORDERS.get(i)))
          || !(moments.get(i).error() > 0)) {
        return Outcome.unavailable(
            "the spectrum gives a moment that no WIMPs within its range of speeds could have; check"
                + " the background, the quenching and the efficiency");
      }
    }
    return Outcome.of(this);
  }

  /** The points, with the covariance by which a model is judged. */
  public Velocity judging(SpeedDistribution model) {
    return smoothing == null
        ? velocity
        : new Velocity(velocity.points(), smoothing.covariance(model));
  }

  /** What a moment would be for a model: that of its WIMPs within the range. */
  public double expectedMoment(int order, SpeedDistribution model) {
    return model.moment(order, range.low(), range.high());
  }

  /** What the points would be for a model: smoothed by the same kernels, normalised alike. */
  public double[] expectedPoints(SpeedDistribution model) {
    if (smoothing != null) {
      return smoothing.points(model);
    }
    double visible = model.integral(0, range.low(), range.high());
    return new Kernels(range, velocity.points().size())
        .smooth(v -> model.density(v) / visible, model.maxSpeed());
  }

  /** A model's own f1 on a fine grid over the range, with unit area there: pairs of v and f1. */
  public double[][] curve(SpeedDistribution model) {
    double visible = model.integral(0, range.low(), range.high());
    return IntStream.rangeClosed(0, CURVE_STEPS)
        .mapToDouble(i -> range.low() + range.width() * i / CURVE_STEPS)
        .mapToObj(speed -> new double[] {speed, model.density(speed) / visible})
        .toArray(double[][]::new);
  }
}
