package org.wimpscope.jobs.results;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The results of `simulate`. */
public record SimulateResults(
    double wimpMass, long seed, Map<String, Drawn> detectors, List<String> warnings)
    implements CommandResults {
  /**
   * One detector's events; those expected include the background.
   *
   * @param observable the one that the spectrum is of; null for the energy
   */
  public record Drawn(
      String target,
      long events,
      double expectedEvents,
      double expectedBackground,
      List<Bin> spectrum,
      @Nullable String observable) {
    public Drawn withEvents(long drawn) {
      return new Drawn(target, drawn, expectedEvents, expectedBackground, spectrum, observable);
    }
  }

  /** The events expected between two recorded energies in keV. */
  public record Bin(double low, double high, double expectedEvents) {}
}
