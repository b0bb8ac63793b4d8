package org.wimpscope.engine.detector;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/** Draws anew the simulated or control events that a detector's backgrounds were measured with. */
public final class AuxiliarySamples {
  private AuxiliarySamples() {}

  /**
   * Each stated table is the law of the new one. Detectors without such tables take no random
   * number.
   */
  public static Detector drawn(Detector stated, UniformRandomProvider random) {
    Map<String, StatisticalErrors> samples = new HashMap<>();
    for (Background each : stated.response().backgrounds()) {
      if (each.errors() != null) {
        samples.put(each.name(), each.errors().drawn(random));
      }
    }
    return samples.isEmpty() ? stated : stated.withResponse(with(stated.response(), samples));
  }

  private static Response with(Response stated, Map<String, StatisticalErrors> samples) {
    List<Background> components = new ArrayList<>();
    List<Uncertainty.Anchored> tables = new ArrayList<>(stated.uncertainty().tables());
    for (Background each : stated.backgrounds()) {
      StatisticalErrors drawn = samples.get(each.name());
      components.add(drawn == null ? each : each.measured(shape(each, drawn, tables), drawn));
    }
    Uncertainty own = stated.uncertainty();
    Runs runs = stated.runs();
    return stated.with(
        components,
        new Uncertainty(own.exposure(), own.energyScale(), own.effects(), tables),
        runs == null ? null : runs.map(each -> with(each, samples)));
  }

  /** Its tables at any anchors are changed along with it. */
  private static Background.Shape shape(
      Background stated, StatisticalErrors drawn, List<Uncertainty.Anchored> tables) {
    double[] factors =
        MathArrays.ebeDivide(drawn.events(), requireNonNull(stated.errors()).events());
    if (stated.shape() instanceof Background.Template own) {
      return new Background.Template(
          own.table().map(row -> MathArrays.ebeMultiply(row, factors)), own.isRate());
    }
    if (stated.shape() instanceof Background.Exponential own) {
      return new Background.Exponential(own.scale(), own.events() * factors[0]);
    }
    UnaryOperator<Curve> scaled =
        curve ->
            new Curve(
                curve.x(),
                Vectors.tabulate(
                    curve.x().length, i -> curve.y()[i] * factors[drawn.binOf(curve.x()[i])]));
    Curve old = ((Background.Rate) stated.shape()).curve();
    Curve changed = scaled.apply(old);
    tables.replaceAll(
        each ->
            each.isOf(old)
                ? new Uncertainty.Anchored(
                    changed,
                    each.nuisance(),
                    each.anchors(),
                    each.tables().stream().map(scaled).toList())
                : each);
    return new Background.Rate(changed);
  }
}
