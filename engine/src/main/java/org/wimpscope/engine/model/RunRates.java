package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;

/** How the stated conditions of each run change a detector's rate, given its measured spectrum. */
public final class RunRates {
  /**
   * In one range of energy, by run.
   *
   * @param weights in proportion to the rate
   * @param acceptances the part of those that comes from the efficiency and the threshold
   * @param shifts for each cause that may differ between the runs, the relative change of the rate
   *     by one standard deviation of it
   */
  public record InRange(double[] weights, double[] acceptances, List<double[]> shifts) {}

  /** By range: the events that one efficiency keeps, and their change if it is stretched. */
  private record Kept(double[] events, double[] byStretch) {}

  private final DetectorModel model;
  private final Runs runs;
  private final Lazy<MeasuredSpectrum> measured;

  /** By run; empty unless they differ in their responses. */
  private final List<Kept> kept = new ArrayList<>();

  /** The spectrum is asked for only if the runs differ in their responses. */
  public RunRates(DetectorModel model, Lazy<MeasuredSpectrum> measured) {
    this.model = model;
    this.measured = measured;
    runs = Runs.of(model.setup().detector());
    Map<List<Object>, Kept> known = new HashMap<>();
    Map<Integer, double[]> efficiencies = new HashMap<>();
    String element = model.readout.elements.get(0);
    Mesh mesh = model.readout.mesh();
    for (Run run : runs.changesResponse() ? runs.all() : List.<Run>of()) {
      double[] own =
          efficiencies.computeIfAbsent(
              run.configuration(),
              index ->
                  Vectors.tabulate(
                      mesh.size(),
                      cell -> responseOf(run).recordedEfficiency().at(element, mesh.centre(cell))));
      kept.add(
          known.computeIfAbsent(
              List.of(run.configuration(), run.trigger()),
              key ->
                  keptBy(
                      MathArrays.ebeMultiply(
                          own,
                          RunModel.of(model)
                              .kept(run.trigger().efficiency(), run.trigger().threshold(), 1)))));
    }
  }

  private Response responseOf(Run run) {
    return runs.configurations().get(run.configuration());
  }

  private Kept keptBy(double[] efficiency) {
    MeasuredSpectrum spectrum = measured.get();
    UnaryOperator<double[]> byRange =
        cells ->
            Vectors.tabulate(
                spectrum.edges.length - 1,
                i -> spectrum.mesh.between(cells, spectrum.edges[i], spectrum.edges[i + 1]));
    boolean isUncertain =
        runs.configurations().stream().anyMatch(each -> ofSomeRuns(each).findAny().isPresent());
    return new Kept(
        byRange.apply(MathArrays.ebeMultiply(spectrum.beforeEfficiency, efficiency)),
        isUncertain
            ? byRange.apply(spectrum.moved(efficiency, spectrum.mesh::centre))
            : new double[0]);
  }

  /** A configuration's uncertainties that not all others share. */
  private Stream<Uncertainty.Effect> ofSomeRuns(Response configuration) {
    List<Uncertainty.Effect> common = model.setup().detector().response().uncertainty().all();
    return configuration.uncertainty().all().stream().filter(each -> !common.contains(each));
  }

  /** In the spectrum's ranges [from, to). */
  public InRange within(int from, int to) {
    List<Run> all = runs.all();
    double[] weights =
        Vectors.tabulate(
            all.size(), i -> Double.isNaN(all.get(i).massKg()) ? 1 : all.get(i).massKg());
    double events = kept.isEmpty() ? 0 : measured.get().events(from, to);
    if (events == 0) {
      return new InRange(weights, Vectors.tabulate(all.size(), i -> 1), List.of());
    }
    double[] acceptances =
        Vectors.tabulate(
            all.size(), i -> Arrays.stream(kept.get(i).events, from, to).sum() / events);
    double[] shares = sharesOfBackgrounds(from, to, events);
    List<Background> backgrounds = model.backgrounds().components();
    double byGain = measured.get().byGain(from, to) / events;
    Map<String, double[]> shifts = new LinkedHashMap<>();
    for (int i = 0; i < all.size(); i++) {
      Run run = all.get(i);
      Response own = responseOf(run);
      int index = i;
      ObjDoubleConsumer<String> add =
          (cause, change) ->
              shifts.computeIfAbsent(cause, key -> new double[all.size()])[index] += change;
      double byStretch =
          acceptances[i] > 0 && kept.get(i).byStretch.length > 0
              ? Arrays.stream(kept.get(i).byStretch, from, to).sum() / (acceptances[i] * events)
              : 0;
      double byWidth = measured.get().byWidth(from, to, own.blur()) / events;
      // The flow of events over the range's ends goes with σ², and is itself known only roughly.
      add.accept(".resolution", byWidth / 2);
      for (Uncertainty.Effect effect : ofSomeRuns(own).toList()) {
        add.accept(
            Factors.of(model.setup().detector(), effect).parameter().name(),
            effect.nuisance().size()
                * switch (effect.quantity()) {
                  case EXPOSURE -> 1;
                  case THRESHOLD -> byStretch;
                  case RESOLUTION -> byWidth;
                  case ENERGY_SCALE -> byGain;
                  case SIGNAL, QUENCHING -> 0;
                });
      }
      double ofSizes = 1;
      for (int c = 0; c < shares.length; c++) {
        Background component = backgrounds.get(c);
        double change = shares[c] * (run.sizeOf(component) - 1);
        ofSizes += component.hasFreeSize() ? 0 : change;
        add.accept(".background." + c, change);
        for (Nuisance each : own.backgrounds().get(c).ofSize()) {
          add.accept(
              String.valueOf(each.name()),
              component.ofSize().contains(each) ? 0 : shares[c] * each.size());
        }
      }
      weights[i] *= acceptances[i] * Math.max(0, ofSizes);
    }
    return new InRange(weights, acceptances, List.copyOf(shifts.values()));
  }

  /** By component: its stated share of the events; all of them if it is free. */
  private double[] sharesOfBackgrounds(int from, int to, double events) {
    Backgrounds all = model.backgrounds();
    MeasuredSpectrum spectrum = measured.get();
    double kgDays = requireNonNullElse(model.setup().detector().exposure().total(), 0.0);
    return Vectors.tabulate(
        all.components().size(),
        c ->
            all.components().get(c).hasFreeSize()
                ? 1
                : Math.min(
                    1,
                    all.events(c, kgDays)
                        * spectrum.mesh.between(
                            all.shape(c, 0), spectrum.edges[from], spectrum.edges[to])
                        / events));
  }
}
