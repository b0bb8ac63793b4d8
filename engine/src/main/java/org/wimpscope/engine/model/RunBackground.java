package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Collapsed;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Product;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;

/**
 * One component of a background that follows the efficiency, or changes with time or with the runs.
 * In each configuration it is a spectrum, times the share that the runs of each step of time keep.
 */
final class RunBackground {
  /** Keeps the mean over a bin defined where the spectrum has next to nothing. */
  private static final double FAINT = 1e-30;

  private static final int STEPS_OF_A_DECAY = 12;

  private final Detector detector;
  private final RunModel runs;
  private final int index;
  private final Background component;
  private final List<Part> parts = new ArrayList<>();

  /** Before any efficiency that it follows; for a rate, in one kg and day. The most of any part. */
  final double events;

  /**
   * Its part in one configuration.
   *
   * @param size over the largest part's
   * @param weights by stretch
   */
  private record Part(RunModel.Configuration of, double size, double[] weights) {
    Backgrounds bare() {
      return of.bare().get().backgrounds();
    }
  }

  RunBackground(Detector detector, RunModel runs, int index) {
    this.detector = detector;
    this.runs = runs;
    this.index = index;
    component = detector.response().backgrounds().get(index);
    ToDoubleFunction<RunModel.Configuration> stated =
        each -> each.bare().get().backgrounds().events(index, 1);
    events = runs.configurations.stream().mapToDouble(stated).max().orElseThrow();
    ToDoubleFunction<RunModel.Slice> course = runs.courseOf(component);
    for (RunModel.Configuration each : runs.configurations) {
      parts.add(
          new Part(
              each,
              events > 0 ? stated.applyAsDouble(each) / events : 1,
              RunModel.weights(each, course)));
    }
  }

  /** By cell, for one of its {@link #events}; a line is moved by a relative shift. */
  double[] recorded(double shift) {
    double[] sum = new double[parts.get(0).of.bare().get().readout.mesh().size()];
    for (Part part : parts) {
      Vectors.addScaled(
          sum,
          part.size,
          MathArrays.ebeMultiply(spectrum(part, shift), runs.sum(kept(part, 1), part.weights)));
    }
    return sum;
  }

  /** By cell: one configuration's share, before its runs' triggers; null if it has no live time. */
  double @Nullable [] beforeTrigger(int configuration) {
    return parts.stream()
        .filter(part -> part.of.index() == configuration)
        .findAny()
        .map(part -> Vectors.times(spectrum(part, 0), part.size))
        .orElse(null);
  }

  private double[] spectrum(Part part, double shift) {
    return MathArrays.ebeMultiply(part.bare().shape(index, shift), efficiency(part.of.response()));
  }

  private double[] efficiency(Response response) {
    return runs.kept(
        component.followsEfficiency() ? response.recordedEfficiency() : Efficiency.PERFECT, 0, 1);
  }

  private List<double[]> kept(Part part, double threshold) {
    return runs.keptByStretch(part.of, component.passesTrigger() ? threshold : 0);
  }

  /** Over all the time. Where the runs differ, a free half-life changes what is recorded of it. */
  Template template(Bins bins, double unit) {
    TimeSteps steps =
        component.hasFreeHalfLife() && detector.response().changesWithRuns()
            ? TimeSteps.of(runs, List.of(component), STEPS_OF_A_DECAY)
            : TimeSteps.ONE;
    Template whole = template(bins, steps, unit);
    return steps.count() == 1 ? whole : new Collapsed(whole, steps.count(), bins.size());
  }

  /** In some bins of energy within each step of time; the unit turns events into shares. */
  Template template(Bins bins, TimeSteps steps, double unit) {
    int size = steps.count() * bins.size();
    List<Sample> samples = new ArrayList<>();
    for (Part part : parts) {
      DetectorModel bare = part.of.bare().get();
      samples.add(
          new Sample(
              unit * part.size,
              ownFactors(part),
              new Product(
                  BackgroundTemplate.of(bare, index, bins),
                  bins.size(),
                  accepted(part, bins, steps),
                  size)));
    }
    SampleChannel sum = new SampleChannel(size, samples);
    Template steady =
        sum.parameters().isEmpty()
            ? Interpolated.fixed(sum.shape(new Sample(1, List.of(), sum), Parameter::stated))
            : sum;
    return component.hasFreeHalfLife() && steps.count() > 1
        ? new Product(steady, size, decay(bins.size(), steps), size)
        : steady;
  }

  /** Those on its size that not all configurations have. */
  private List<Sample.Factor> ownFactors(Part part) {
    String name = Factors.nameOf(detector, component);
    List<Sample.Factor> factors = new ArrayList<>();
    part.of.response().backgrounds().get(index).ofSize().stream()
        .filter(each -> !component.ofSize().contains(each))
        .forEach(each -> factors.add(Factors.onSize(each, name, 0)));
    if (component.isRate()) {
      Factors.on(detector.withResponse(part.of.response()), Uncertainty.Quantity.EXPOSURE).stream()
          .filter(each -> !Factors.on(detector, Uncertainty.Quantity.EXPOSURE).contains(each))
          .forEach(factors::add);
    }
    return factors;
  }

  /** By step and bin: what is kept of one event in that bin, at each anchor of the efficiency. */
  private Template accepted(Part part, Bins bins, TimeSteps steps) {
    ShapeSystematics systematics = part.of.bare().get().systematics;
    boolean moves = component.passesTrigger() && systematics.movesEfficiency();
    double[] spectrum =
        Arrays.stream(part.bare().shape(index, 0)).map(each -> each + FAINT).toArray();
    double[] all = bins.sum(spectrum);
    Map<List<Object>, double[]> known = new HashMap<>();
    List<double[]> shapes = new ArrayList<>();
    for (Lazy<Mixture> anchor :
        moves ? systematics.mixtures() : systematics.mixtures().subList(0, 1)) {
      Mixture.Part at = anchor.get().parts().get(0);
      Response response = at.bare().detector.response();
      shapes.add(
          known.computeIfAbsent(
              List.of(response.recordedEfficiency(), at.threshold()),
              key -> {
                double[] shares = new double[steps.count() * bins.size()];
                steps.addTo(
                    shares,
                    part.of,
                    kept(part, at.threshold()),
                    bins,
                    new double[][] {MathArrays.ebeMultiply(spectrum, efficiency(response))},
                    new double[][] {part.weights});
                Arrays.setAll(shares, i -> shares[i] / all[i % all.length]);
                return shares;
              }));
    }
    return moves
        ? Interpolated.of(
            systematics.parameters(), systematics.morphing(), shapes.toArray(double[][]::new))
        : Interpolated.fixed(shapes.get(0));
  }

  FreeDecay decay(int bins, TimeSteps steps) {
    List<FreeDecay.Stretch> all = new ArrayList<>();
    for (Part part : parts) {
      double[] spectrum = spectrum(part, 0);
      List<double[]> kept = kept(part, 1);
      for (int s = 0; s < kept.size(); s++) {
        RunModel.Stretch stretch = part.of.stretches().get(s);
        List<RunModel.Slice> slices = stretch.slices();
        all.add(
            new FreeDecay.Stretch(
                steps.of(stretch.month()),
                new LiveTime.Period(
                    slices.get(0).period().start(),
                    slices.get(slices.size() - 1).period().end(),
                    1),
                part.size * part.weights[s] * Vectors.dot(spectrum, kept.get(s))));
      }
    }
    return FreeDecay.of(
        Factors.nameOf(detector, component) + ".half_life", all, steps.count(), bins);
  }
}
