package org.wimpscope.engine.simulate;

import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;

/**
 * Sums that are linear in a spectrum, for each slice of a model. A spectrum that lasts is summed
 * once.
 */
final class SliceSums implements EventModel.Visitor {
  private final EventModel model;
  private final UnaryOperator<double[]> summing;
  private final BiConsumer<EventModel.Slice, double[]> action;

  /** By source: the share that was last kept of it, and the sums of that. */
  private final double[] @Nullable [] lastKept;

  private final double[] @Nullable [] lastSums;
  private double[] open = {};

  private SliceSums(
      EventModel model,
      UnaryOperator<double[]> summing,
      BiConsumer<EventModel.Slice, double[]> action) {
    this.model = model;
    this.summing = summing;
    this.action = action;
    lastKept = new double[model.rates.length][];
    lastSums = new double[model.rates.length][];
  }

  /** In order of time; the function sums any events by cell. */
  static void forEach(
      EventModel model,
      UnaryOperator<double[]> summing,
      BiConsumer<EventModel.Slice, double[]> action) {
    model.visit(new SliceSums(model, summing, action));
  }

  @Override
  public void see(int index, int source, double weight, double @Nullable [] kept) {
    double[] sums = lastSums[source];
    if (sums == null || lastKept[source] != kept) {
      sums =
          summing.apply(
              kept == null
                  ? model.rates[source]
                  : MathArrays.ebeMultiply(model.rates[source], kept));
      lastKept[source] = kept;
      lastSums[source] = sums;
    }
    EventModel.Slice slice = model.slices.get(index);
    open = source == slice.sources()[0] ? new double[sums.length] : open;
    Vectors.addScaled(open, weight, sums);
    if (source == slice.sources()[slice.sources().length - 1]) {
      action.accept(slice, open);
    }
  }
}
