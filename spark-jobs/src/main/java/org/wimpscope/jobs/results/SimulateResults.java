package org.wimpscope.jobs.results;

import java.util.List;
import java.util.Map;

/** The results of `simulate`. */
public record SimulateResults(
    double wimpMass, long seed, Map<String, Drawn> detectors, List<String> warnings)
    implements CommandResults {
  /** One detector's events; those expected include the background. */
  public record Drawn(
      String target,
      long events,
      double expectedEvents,
      double expectedBackground,
      List<Bin> spectrum) {
    public Drawn withEvents(long drawn) {
      return new Drawn(target, drawn, expectedEvents, expectedBackground, spectrum);
    }
  }

  /** The events expected between two recorded energies in keV. */
  public record Bin(double low, double high, double expectedEvents) {}
}
