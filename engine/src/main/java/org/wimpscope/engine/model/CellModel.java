package org.wimpscope.engine.model;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/** One detector's expected events in each of its cells, at any values of its parameters. */
public final class CellModel {
  private static final Parameter STRENGTH = Parameter.free("strength", 1, 0);

  private final Model model;

  /**
   * A signal as it was fitted.
   *
   * @param kgDays multiplies its rate, before any nuisance parameter does
   */
  public record Signal(Wimp wimp, SpeedDistribution halo, double kgDays) implements Serializable {}

  /** By cell; a background also by its component. */
  public record Events(double[] signal, double[] all, IntFunction<double[]> background) {}

  /** The kg days are those of the backgrounds. The signal is not interpolated, as it is in fits. */
  public CellModel(DetectorModel detector, double kgDays, Signal signal) {
    ShapeSystematics systematics = detector.systematics;
    Template shape =
        systematics.parameters().isEmpty() || signal.kgDays == 0
            ? Interpolated.fixed(detector.signal(signal.wimp, signal.halo))
            : systematics.exactly(signal.wimp, signal.halo);
    Bins cells =
        new Bins(
            detector,
            Fineness.FINE,
            new Bins.Layout(
                IntStream.rangeClosed(0, detector.readout.mesh().size()).toArray(), null));
    model =
        new Model(
            List.of(STRENGTH),
            List.of(
                new DetectorChannel(detector, cells, kgDays, 1, 0)
                    .with(new Sample(signal.kgDays, List.of(Sample.Factor.of(STRENGTH)), shape))),
            null);
  }

  private double[] values(ToDoubleFunction<Parameter> value) {
    List<Parameter> all = model.parameters();
    return Vectors.tabulate(all.size(), i -> i == 0 ? 1 : value.applyAsDouble(all.get(i)));
  }

  public Events at(ToDoubleFunction<Parameter> value) {
    return at(values(value));
  }

  /** With what is constrained drawn anew, by a normal deviate for each name. */
  public Events varied(ToDoubleFunction<Parameter> value, ToDoubleFunction<String> normal) {
    return at(model.vary(values(value), each -> normal.applyAsDouble(each.name())));
  }

  private Events at(double[] values) {
    Jacobian point = model.at(values);
    return new Events(
        point.column(0)[0], point.means()[0], component -> background(component, values));
  }

  private double[] background(int component, double[] values) {
    SampleChannel channel = (SampleChannel) model.channels().get(0);
    Sample sample = channel.samples().get(1 + component);
    return Vectors.times(
        channel.shape(sample, each -> model.valueOf(each, values)),
        sample.size() * model.product(sample.factors(), values));
  }
}
