package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * One run of a detector, over the times [start, end). Its live share is in the {@link LiveTime}.
 *
 * @param massKg NaN unless the runs state their masses
 * @param gain the calibrated energy is gain × energy + offset, in keV
 * @param configuration its place among those of the {@link Runs}
 * @param sizes by name, for each background that the runs state one by one: its rate over the mean
 * @param values as its table gives them, in the order of {@link Runs#columns}
 */
public record Run(
    String name,
    long start,
    long end,
    double massKg,
    double gain,
    double offset,
    Trigger trigger,
    int configuration,
    Map<String, Double> sizes,
    List<String> values)
    implements Serializable {
  /**
   * Which recorded energies a run keeps. It may differ in every run at little cost.
   *
   * @param efficiency a factor on that of its configuration, the same for all elements
   * @param threshold in calibrated keV; no event below it counts
   */
  public record Trigger(Efficiency efficiency, double threshold) implements Serializable {
    public static final Trigger OPEN = new Trigger(Efficiency.PERFECT, 0);

    /** For a background that does not follow the efficiency. */
    public Trigger thresholdAlone() {
      return new Trigger(Efficiency.PERFECT, threshold);
    }
  }

  public double calibrated(double energy) {
    return gain * energy + offset;
  }

  public double sizeOf(Background component) {
    return sizes.getOrDefault(component.name(), 1.0);
  }
}
