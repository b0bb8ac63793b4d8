package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.Mesh;

/**
 * What a plot of one detector's spectrum shows beside its events and their fit, in the same bins.
 *
 * @param components the fitted backgrounds by name; null unless there are several
 * @param excludedSignal null if there is an excess, or no limit
 */
public record SpectrumParts(
    @Nullable Map<String, List<Bin>> components, @Nullable ExcludedSignal excludedSignal) {
  /** The events between two recorded energies in keV. */
  public record Bin(double low, double high, double events) {}

  /** The WIMP at the lowest point of the limit, of some GeV and cm². */
  public record ExcludedSignal(double mass, double crossSection, List<Bin> bins) {}

  /** Null unless the detector records an energy. */
  static @Nullable SpectrumParts of(
      Observation observation, Outcome<SpectrumFit.OfDetector> fit, LimitAnalysis limits) {
    if (observation.detector().gridCells() > 0 || !observation.hasEnergies()) {
      return null;
    }
    List<Interval> bins =
        fit.isKnown()
            ? fit.get().bins().stream().map(bin -> new Interval(bin.low(), bin.high())).toList()
            : ShownSpectrum.of(observation).stream()
                .map(bin -> new Interval(bin.low(), bin.high()))
                .toList();
    Mesh mesh = observation.instrument.mesh();
    List<Background> stated = observation.detector().response().backgrounds();
    Map<String, List<Bin>> components = new LinkedHashMap<>();
    if (fit.isKnown() && stated.size() > 1) {
      CellModel.Events fitted = fit.get().cells().get();
      for (int c = 0; c < stated.size(); c++) {
        components.put(stated.get(c).name(), summed(fitted.background().apply(c), mesh, bins));
      }
    }
    return new SpectrumParts(
        components.isEmpty() ? null : components,
        limits
            .lowest(observation)
            .filter(any -> !limits.isExcess)
            .map(
                at ->
                    new ExcludedSignal(
                        at.mass(),
                        at.limit().value(),
                        summed(limits.signal(observation, at), mesh, bins)))
            .orElse(null));
  }

  /** The bins rise, and end where cells do. */
  private static List<Bin> summed(double[] byCell, Mesh mesh, List<Interval> bins) {
    List<Bin> sums = new ArrayList<>();
    int cell = 0;
    for (Interval bin : bins) {
      double events = 0;
      for (; cell < byCell.length && mesh.edge(cell) < bin.high(); cell++) {
        events += mesh.edge(cell) >= bin.low() ? byCell[cell] : 0;
      }
      sums.add(new Bin(bin.low(), bin.high(), events));
    }
    return sums;
  }
}
