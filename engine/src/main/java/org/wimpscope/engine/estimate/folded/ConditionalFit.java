package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Fitter;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.BinnedModel;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/** The fit of a true halo, and of the nuisance parameters, at one mass. */
final class ConditionalFit {
  private static final double TOLERANCE = 0.01;

  /** The deviance ripples by more than this as a spectrum slides over the splines' knots. */
  private static final double WITH_SHAPES = 0.2;

  final Problem problem;
  final double mass;
  final HaloBasis basis;
  final Model model;
  final Fit fit;

  /** The constraints' precisions with the curvature of the {@link HaloPenalty}. */
  final double[] curvatures;

  private final List<HaloTemplate> templates = new ArrayList<>();
  private final List<Sample> signals = new ArrayList<>();

  /** With the usual number of amplitudes, from a fit of the same detectors if there is one. */
  ConditionalFit(Problem problem, double mass, @Nullable ConditionalFit near) {
    this(problem, mass, amplitudesFor(problem), near);
  }

  /** The same with about so many. */
  ConditionalFit(Problem problem, double mass, int amplitudes, @Nullable ConditionalFit near) {
    this.problem = problem;
    this.mass = mass;
    boolean isSmoothed = problem.needsSmoothing();
    List<SampleChannel> channels = new ArrayList<>();
    for (BinnedSpectrum detector : problem.detectors()) {
      HaloTemplate template = new HaloTemplate(detector, mass, isSmoothed);
      Sample signal = detector.signal(template, problem.isScaled(channels.size()));
      templates.add(template);
      signals.add(signal.times(detector.channel.onSignal()));
      channels.add(detector.channel.with(signal));
    }
    basis = HaloBasis.coarse(sensitivity(each -> FitStart.value(each, near)), amplitudes);
    model = new Model(List.of(), channels, basis);
    Data data = model.data(problem.counts());
    Fitter fitter =
        new Fitter(model, Fitter.Curvature.LARGER, isSmoothed ? WITH_SHAPES : TOLERANCE, true);
    double[] start = FitStart.of(problem, model, basis.size(), near);
    double misfit =
        Math.max(0, fitter.deviance(data, start) - problem.bins()) / (1 + problem.events());
    double[] misfits =
        fitter
            .jacobian()
            .gather(Ragged.map(data.counts(), count -> Math.min(1, Math.sqrt(misfit))));
    HaloPenalty penalty = new HaloPenalty(model, start, scales(), misfits);
    fit = fitter.fit(data, start, penalty);
    curvatures = penalty.curvatures(fit.values());
    Vectors.addScaled(curvatures, 1, model.precisions());
  }

  /** So few that each is measured, growing as for any smoother: 3 N^(1/5). */
  static int amplitudesFor(Problem problem) {
    return (int) Math.max(6, Math.round(3 * Math.pow(problem.effectiveEvents(), 0.2)));
  }

  /** The indices of the free scales. */
  int[] scales() {
    int[] indices = new int[problem.scaled().length];
    Arrays.setAll(
        indices, a -> model.indexOf(problem.detectors().get(problem.scaled()[a]).logScale));
    return indices;
  }

  /** By spline: each detector's share of its own signal from it, weighted by that signal. */
  private double[] sensitivity(ToDoubleFunction<Parameter> values) {
    double[] sum = new double[problem.fineness().splines()];
    for (int k = 0; k < templates.size(); k++) {
      double[] bySpline = templates.get(k).splines(systematics(k, values)).columnSums();
      double total = Vectors.sum(bySpline);
      Vectors.addScaled(
          sum, total > 0 ? (1 + problem.detectors().get(k).signalBound) / total : 0, bySpline);
    }
    return sum;
  }

  private double[] systematics(int k, ToDoubleFunction<Parameter> values) {
    List<Parameter> parameters = templates.get(k).parameters();
    return Vectors.tabulate(parameters.size(), p -> values.applyAsDouble(parameters.get(p)));
  }

  /** A detector's model with its shape as fitted. */
  BinnedModel fitted(int k) {
    return problem.detectors().get(k).model.at(systematics(k, this::valueOf));
  }

  /** The factor between a detector's signal per kg and day and its events. */
  double gain(int k) {
    return signals.get(k).size() * model.product(signals.get(k).factors(), fit.values());
  }

  /** A detector's signal for all of its events. */
  CellModel.Signal signalOf(int k) {
    BinnedSpectrum detector = problem.detectors().get(k);
    Wimp wimp = new Wimp(mass, 1, 1, detector.spectrum.interaction(), Constants.PROTON_MASS);
    return new CellModel.Signal(
        wimp,
        new Splines(
            problem.fineness(),
            Vectors.times(basis.coefficients(halo()), 1 / wimp.etaTildeScale())),
        gain(k) / model.product(detector.channel.onSignal(), fit.values()) / problem.share());
  }

  /** A halo of which only η is known. */
  private record Splines(Fineness fineness, double[] coefficients) implements SpeedDistribution {
    @Override
    public double density(double speed) {
      return Double.NaN;
    }

    @Override
    public double eta(double speed) {
      return fineness.eta(coefficients, speed);
    }

    @Override
    public double maxSpeed() {
      return Fineness.TOP_SPEED;
    }
  }

  double valueOf(Parameter parameter) {
    return model.valueOf(parameter, fit.values());
  }

  /** The amplitudes, in 1/day. */
  double[] halo() {
    return Arrays.copyOfRange(fit.values(), model.parameters().size(), fit.values().length);
  }

  DoubleUnaryOperator etaTilde() {
    double[] coefficients = basis.coefficients(halo());
    return speed -> problem.fineness().eta(coefficients, speed);
  }

  /** The same without its zigzag, for derivatives. */
  DoubleUnaryOperator smoothEtaTilde() {
    double[] coefficients = HaloTemplate.smooth(basis.coefficients(halo()));
    return speed -> problem.fineness().eta(coefficients, speed);
  }

  /** The basis of every spline that gives signal here. */
  HaloBasis fineBasis() {
    return HaloBasis.fine(sensitivity(this::valueOf));
  }

  /**
   * By detector and bin: the signal's events from any η̃, at any mass and under a changed model.
   */
  double[][] signal(
      double otherMass, DoubleUnaryOperator etaTilde, UnaryOperator<BinnedModel> change) {
    double[][] events = new double[templates.size()][];
    Arrays.setAll(
        events,
        k -> Vectors.times(change.apply(fitted(k)).signal(otherMass, 0, etaTilde), gain(k)));
    return events;
  }

  double signalEvents() {
    double[] coefficients = basis.coefficients(halo());
    return IntStream.range(0, templates.size())
        .mapToDouble(
            k ->
                gain(k)
                    * Vectors.dot(
                        coefficients,
                        templates.get(k).splines(systematics(k, this::valueOf)).columnSums()))
        .sum();
  }

  boolean hasConverged() {
    return fit.hasConverged();
  }

  double deviance() {
    return fit.deviance();
  }

  /** By parameter: how many errors of its constraint it lies from that; 0 if it is free. */
  double[] pulls() {
    List<Parameter> all = model.parameters();
    return Vectors.tabulate(
        all.size(), i -> (fit.values()[i] - all.get(i).stated()) / all.get(i).error());
  }
}
