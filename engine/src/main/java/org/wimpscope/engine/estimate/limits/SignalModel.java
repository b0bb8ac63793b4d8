package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Vectors;

/**
 * The likelihood of one {@link Hypothesis} in some detectors. Its first parameter is the signal's
 * events; all models of the same detectors have the same parameters.
 *
 * @param perStrength the events at the hypothesis's unit strength
 */
record SignalModel(Model model, double perStrength) implements Serializable {
  /** Free backgrounds are rounded to powers of this, so that like experiments share their toys. */
  private static final double ROUNDING = 1.3;

  static SignalModel of(List<SignalTemplate> templates) {
    double total = SignalTemplate.events(templates);
    List<SampleChannel> channels = templates.stream().map(each -> each.channel(total)).toList();
    return new SignalModel(new Model(List.of(Profile.SIGNAL), channels, null), total);
  }

  /** At each of some masses in the chosen halo. */
  static List<SignalModel> inHalo(List<SearchedDetector> searched, List<Double> masses) {
    return SignalTemplates.inBatches(searched, masses.stream().map(Hypothesis::inHalo).toList())
        .stream()
        .flatMap(some -> SignalTemplates.of(searched, some).stream().map(SignalModel::of))
        .toList();
  }

  /** From each detector's counts in its cells. */
  Data data(List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    return model.data(
        searched.stream().map(each -> each.data(cells.apply(each))).toArray(double[][]::new));
  }

  /**
   * The point around which toys are drawn: what is constrained as stated, and the rest as fitted.
   */
  List<Double> forToys(double[] fitted) {
    List<Double> values = new ArrayList<>();
    for (Parameter each : model.parameters()) {
      double steps = Math.rint(Math.log1p(fitted[values.size()]) / Math.log(ROUNDING));
      values.add(each.isConstrained() ? each.stated() : Math.pow(ROUNDING, steps) - 1);
    }
    return values;
  }

  /**
   * The same for a limit. A parameter that the events have clearly moved is taken as fitted, to
   * half an error.
   */
  List<Double> forLimitToys(double[] fitted) {
    List<Double> values = forToys(fitted);
    for (int i = 0; i < fitted.length; i++) {
      Parameter each = model.parameters().get(i);
      double halves = Math.rint(2 * (fitted[i] - each.stated()) / each.error());
      if (Math.abs(halves) > 1) {
        values.set(i, each.clamp(each.stated() + each.error() * halves / 2));
      }
    }
    return values;
  }

  /** Such a point, with what is constrained and still as stated drawn anew. */
  double[] vary(List<Double> around, UniformRandomProvider random) {
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    double[] drawn =
        model.vary(Vectors.tabulate(around.size(), around::get), each -> normal.sample());
    return Vectors.tabulate(
        drawn.length,
        i -> around.get(i) == model.parameters().get(i).stated() ? drawn[i] : around.get(i));
  }
}
