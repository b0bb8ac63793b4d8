package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/**
 * The times at which a detector's runs state a lasting change, as at an upgrade. Its rate may step
 * there in ways that they do not state.
 */
public final class Epochs {
  /** In days of running: the conditions must hold for so long before and after. */
  private static final double LASTING = 90;

  /**
   * The least relative change of the mass, the threshold, the efficiency, the resolution or the
   * background.
   */
  private static final double LEAST_CHANGE = 0.03;

  /** A change must be so many times the scatter around it. A drift gives 3.5, and the seasons 4. */
  private static final double SHARPNESS = 6;

  private Epochs() {}

  /** Rising; empty without runs. */
  public static List<Long> changes(DetectorModel model) {
    Detector detector = model.setup().detector();
    if (detector.response().runs() == null) {
      return List.of();
    }
    List<RunModel.Slice> slices = RunModel.of(model).slices();
    double[] days =
        Vectors.tabulate(
            slices.size(),
            i -> Times.days(slices.get(i).period().end() - slices.get(i).period().start()));
    double[] before = Vectors.cumulative(days);
    double[] changes = new double[days.length];
    for (ToDoubleFunction<Run> condition : conditions(model)) {
      double[] values =
          Vectors.tabulate(
              days.length, i -> Math.log(condition.applyAsDouble(slices.get(i).run())));
      double[] sums = Vectors.cumulative(Vectors.tabulate(days.length, i -> days[i] * values[i]));
      double[] squares =
          Vectors.cumulative(Vectors.tabulate(days.length, i -> days[i] * values[i] * values[i]));
      for (int i = 1, from = 0, to = 1; i < days.length; i++) {
        while (before[i] - before[from + 1] >= LASTING) {
          from++;
        }
        while (to < days.length && before[to] - before[i] < LASTING) {
          to++;
        }
        double early = (sums[i] - sums[from]) / (before[i] - before[from]);
        double late = (sums[to] - sums[i]) / (before[to] - before[i]);
        double scatter =
            (squares[i] - squares[from]) / (before[i] - before[from])
                - early * early
                + (squares[to] - squares[i]) / (before[to] - before[i])
                - late * late;
        double change = Math.abs(late - early);
        if (Math.min(before[i], before[days.length] - before[i]) >= LASTING
            && change >= LEAST_CHANGE
            && change * change > SHARPNESS * SHARPNESS * scatter / 2
            && slices.get(i).run().start() != slices.get(i - 1).run().start()) {
          changes[i] += change;
        }
      }
    }
    List<Integer> kept = new ArrayList<>();
    IntStream.range(0, days.length)
        .filter(i -> changes[i] > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -changes[i]))
        .filter(
            i -> kept.stream().allMatch(other -> Math.abs(before[i] - before[other]) >= LASTING))
        .forEachOrdered(kept::add);
    return kept.stream().map(i -> slices.get(i).period().start()).sorted().toList();
  }

  /** Those that are 0 in some run play no part. */
  private static List<ToDoubleFunction<Run>> conditions(DetectorModel model) {
    List<ToDoubleFunction<Run>> conditions = new ArrayList<>(List.of(Run::massKg));
    Detector detector = model.setup().detector();
    if (detector.response().changesWithRuns()) {
      RunModel runs = RunModel.of(model);
      Mesh mesh = model.readout.mesh();
      Map<Integer, double[]> efficiencies = new HashMap<>();
      Map<Integer, Double> backgrounds = new HashMap<>();
      for (RunModel.Configuration each : runs.configurations) {
        efficiencies.put(
            each.index(), Vectors.tabulate(mesh.size(), each.bare().get()::efficiency));
        backgrounds.put(
            each.index(),
            Vectors.sum(
                each.bare()
                    .get()
                    .backgrounds()
                    .expected(requireNonNullElse(detector.exposure().total(), 0.0))));
      }
      Map<List<Object>, double[]> known = new HashMap<>();
      Function<Run, double[]> shape =
          run ->
              known.computeIfAbsent(
                  List.of(run.configuration(), run.trigger()),
                  key ->
                      plateauAndThreshold(
                          mesh,
                          MathArrays.ebeMultiply(
                              requireNonNull(efficiencies.get(run.configuration())),
                              runs.kept(
                                  run.trigger().efficiency(), run.trigger().threshold(), 1))));
      conditions.add(run -> shape.apply(run)[0]);
      conditions.add(run -> shape.apply(run)[1]);
      conditions.add(
          run ->
              Runs.of(detector)
                  .configurations()
                  .get(run.configuration())
                  .blur()
                  .sigma(detector.high()));
      conditions.add(run -> requireNonNull(backgrounds.get(run.configuration())));
    }
    return conditions;
  }

  /** An efficiency's peak, and the keV of a sharp cut that would lose as much below that. */
  private static double[] plateauAndThreshold(Mesh mesh, double[] efficiency) {
    double peak = Arrays.stream(efficiency).max().orElseThrow();
    double threshold = mesh.edge(0);
    for (int cell = 0; efficiency[cell] < peak; cell++) {
      threshold += (1 - efficiency[cell] / peak) * mesh.width(cell);
    }
    return new double[] {peak, threshold};
  }
}
