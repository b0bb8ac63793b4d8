package org.wimpscope.engine.simulate;

import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.summary.Summary;

/** Experiments of a detector whose constrained quantities are drawn anew for each. Thread-safe. */
public final class Variations {
  private final EventModel nominal;
  private final CountGenerator spectra;
  private final List<VariedSources> configurations;

  /** An experiment, and the model that it was drawn from. */
  public record Drawn(Summary summary, Supplier<EventModel> model) {}

  public Variations(EventModel nominal) {
    this.nominal = nominal;
    spectra = new CountGenerator(nominal);
    configurations =
        nominal.configurations.stream().map(each -> new VariedSources(nominal, each)).toList();
  }

  /**
   * Draws counts, not events. The energies do not depend on whether times are wanted.
   *
   * @param normal a parameter's deviate by its name, the same for all detectors of the experiment
   */
  public Drawn experiment(
      UniformRandomProvider random, ToDoubleFunction<String> normal, boolean withTimes) {
    boolean changes = nominal.setup().detector().response().changesWithRuns();
    List<CellModel.Events> drawn =
        configurations.stream().map(each -> each.events(normal)).toList();
    Lazy<EventModel> varied =
        new Lazy<>(
            () ->
                new EventModel(
                    nominal,
                    IntStream.range(0, drawn.size())
                        .mapToObj(
                            k ->
                                configurations
                                    .get(k)
                                    .of(drawn.get(k), normal, withTimes || changes))
                        .toList()));
    return new Drawn(
        (withTimes ? new CountGenerator(varied.get(), spectra) : spectra)
            .experiment(
                changes ? varied.get().expectedCells() : drawn.get(0).all(), random, withTimes),
        varied);
  }
}
