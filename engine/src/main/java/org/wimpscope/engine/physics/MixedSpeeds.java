package org.wimpscope.engine.physics;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** A weighted sum of distributions; the weights add up to 1. */
public record MixedSpeeds(List<SpeedDistribution> parts, double[] weights)
    implements SpeedDistribution {
  private double sum(ToDoubleFunction<SpeedDistribution> quantity) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * quantity.applyAsDouble(parts.get(i));
    }
    return sum;
  }

  @Override
  public double density(double speed) {
    return sum(part -> part.density(speed));
  }

  @Override
  public double eta(double speed) {
    return sum(part -> part.eta(speed));
  }

  @Override
  public double integral(int order, double low, double high) {
    return sum(part -> part.integral(order, low, high));
  }

  @Override
  public double maxSpeed() {
    return parts.stream().mapToDouble(SpeedDistribution::maxSpeed).max().orElseThrow();
  }
}
