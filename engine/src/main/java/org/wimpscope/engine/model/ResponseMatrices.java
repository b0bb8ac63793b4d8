package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.wimpscope.engine.fit.Morphing;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Interaction;

/**
 * A detector's {@link ResponseMatrix} at any values of its {@link ShapeSystematics}. Like detectors
 * share one. Thread-safe.
 */
final class ResponseMatrices {
  /** Fits come back to the same few points. So many are kept; more would only take memory. */
  private static final int KEPT = 128;

  private final Morphing morphing;
  private final List<Lazy<ResponseMatrix>> atAnchors = new ArrayList<>();
  private final Map<List<Double>, Droppable<ResponseMatrix>> mixed = new ConcurrentHashMap<>();

  private ResponseMatrices(
      ShapeSystematics systematics, Interaction interaction, Bins bins, Fineness fineness) {
    morphing = systematics.morphing();
    Lazy<Mixture> stated = systematics.mixtures().get(0);
    Lazy<ResponseMatrix> first =
        new Lazy<>(() -> ResponseMatrix.of(stated.get(), interaction, bins, fineness, null));
    for (Lazy<Mixture> each : systematics.mixtures()) {
      atAnchors.add(
          each.equals(stated)
              ? first
              : new Lazy<>(
                  () -> ResponseMatrix.of(each.get(), interaction, bins, fineness, first.get())));
    }
  }

  static ResponseMatrices of(DetectorModel model, Bins bins, Fineness fineness) {
    Interaction interaction = model.setup().interaction();
    return Shared.of(
        ResponseMatrices.class,
        List.of(
            model.systematics.key(),
            fineness,
            Arrays.stream(bins.starts).boxed().toList(),
            bins.orderKey(),
            interaction),
        () -> new ResponseMatrices(model.systematics, interaction, bins, fineness));
  }

  ResponseMatrix at(double[] values) {
    if (Vectors.dot(values, values) == 0) {
      return atAnchors.get(0).get();
    }
    if (mixed.size() > KEPT) {
      mixed.clear();
    }
    double[] weights = morphing.weights(values);
    return mixed
        .computeIfAbsent(
            Arrays.stream(values).boxed().toList(),
            key ->
                new Droppable<>(() -> ResponseMatrix.mixed(weights, i -> atAnchors.get(i).get())))
        .get();
  }
}
