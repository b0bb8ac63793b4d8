package org.wimpscope.engine.model;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Setup;

/**
 * How a detector's exposure is shared out over its runs, and what each of them keeps. Runs are
 * taken together by configuration and by quarter of a month, so the cost of a fit does not grow
 * with their number. Thread-safe.
 */
public final class RunModel {
  private static final int DAYS_A_STRETCH = 8;

  /** Fits come back to the anchors of the thresholds; so many are kept. */
  private static final int KEPT = 4000;

  /**
   * A part of one run within one day.
   *
   * @param share of the detector's exposure
   */
  public record Slice(Run run, LiveTime.Period period, double share) {}

  /** The slices of one configuration within a quarter of a month. */
  record Stretch(YearMonth month, List<Slice> slices) {
    double sum(ToDoubleFunction<Slice> term) {
      return slices.stream().mapToDouble(each -> each.share * term.applyAsDouble(each)).sum();
    }
  }

  /**
   * One configuration that has live time.
   *
   * @param index its place among those of the {@link Runs}
   * @param bare its model, with each background as it is before any efficiency that it follows
   */
  record Configuration(
      int index, Response response, Lazy<DetectorModel> bare, List<Stretch> stretches) {}

  private final Mesh mesh;
  private final double[] centres;

  /** In order of time. */
  private final List<Slice> slices;

  final List<Configuration> configurations = new ArrayList<>();
  private final Map<List<Object>, Droppable<List<double[]>>> byStretch = new ConcurrentHashMap<>();

  RunModel(Setup setup, Mesh mesh, List<Double> edges) {
    this.mesh = mesh;
    centres = Vectors.tabulate(mesh.size(), mesh::centre);
    Detector detector = setup.detector();
    Runs runs = Runs.of(detector);
    LiveTime exposed = Runs.exposedTime(detector);
    // Without a live time, any one day stands for it.
    LiveTime live =
        exposed == null || exposed.periods().isEmpty()
            ? LiveTime.continuous(0, Times.DAY)
            : exposed;
    slices =
        live.byDay().stream()
            .map(each -> new Slice(runs.of(each), each, each.liveDays() / live.liveDays()))
            .toList();
    slices.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.run.configuration(), TreeMap::new, Collectors.toList()))
        .forEach(
            (index, own) -> {
              Response response = runs.configurations().get(index);
              Detector bare =
                  detector.withResponse(
                      response.withBackgrounds(
                          response.backgrounds().stream()
                              .map(Background::beforeEfficiency)
                              .toList()));
              configurations.add(
                  new Configuration(
                      index,
                      response,
                      new Lazy<>(() -> new DetectorModel(setup.withDetector(bare), edges)),
                      stretches(own)));
            });
  }

  private static List<Stretch> stretches(List<Slice> some) {
    Map<LocalDate, List<Slice>> byStart = new TreeMap<>();
    for (Slice each : some) {
      LocalDate day = LocalDate.ofEpochDay(Times.day(each.period.start()));
      byStart
          .computeIfAbsent(
              day.minusDays((day.getDayOfMonth() - 1) % DAYS_A_STRETCH), key -> new ArrayList<>())
          .add(each);
    }
    return byStart.entrySet().stream()
        .map(each -> new Stretch(YearMonth.from(each.getKey()), each.getValue()))
        .toList();
  }

  public static RunModel of(DetectorModel model) {
    return model.runs.get();
  }

  public List<Slice> slices() {
    return slices;
  }

  /** The start of the live time. */
  long origin() {
    return slices.get(0).period.start();
  }

  /**
   * By cell: the share of events that passes an efficiency and a threshold in keV.
   *
   * @param stretch multiplies the efficiency's energies, as an uncertain threshold does
   */
  public double[] kept(Efficiency efficiency, double threshold, double stretch) {
    double[] kept = new double[centres.length];
    int first = mesh.cellOf(threshold);
    for (int cell = first; cell < kept.length; cell++) {
      kept[cell] = efficiency.at("", centres[cell] / stretch);
    }
    kept[first] *= Math.max(0, Math.min(1, (mesh.edge(first + 1) - threshold) / mesh.width(first)));
    return kept;
  }

  /**
   * By stretch and cell: the mean share that the runs' triggers keep. Equal ones are one array.
   *
   * @param stretch as above; 0 if only the thresholds act, and no efficiency
   */
  List<double[]> keptByStretch(Configuration configuration, double stretch) {
    if (byStretch.size() > KEPT) {
      byStretch.clear();
    }
    return byStretch
        .computeIfAbsent(
            List.of(configuration.index, stretch),
            key ->
                new Droppable<>(
                    () -> {
                      Map<Map<Run.Trigger, Double>, double[]> known = new HashMap<>();
                      return configuration.stretches.stream()
                          .map(
                              each ->
                                  known.computeIfAbsent(
                                      triggers(each, stretch > 0), shares -> mean(shares, stretch)))
                          .toList();
                    }))
        .get();
  }

  private static Map<Run.Trigger, Double> triggers(Stretch stretch, boolean withEfficiency) {
    Map<Run.Trigger, Double> shares = new LinkedHashMap<>();
    for (Slice each : stretch.slices) {
      Run.Trigger own = each.run.trigger();
      shares.merge(withEfficiency ? own : own.thresholdAlone(), each.share, Double::sum);
    }
    double total = shares.values().stream().reduce(0.0, Double::sum);
    shares.replaceAll((trigger, share) -> share / total);
    return shares;
  }

  private double[] mean(Map<Run.Trigger, Double> shares, double stretch) {
    double[] mean = new double[centres.length];
    shares.forEach(
        (trigger, share) ->
            Vectors.addScaled(
                mean, share, kept(trigger.efficiency(), trigger.threshold(), stretch)));
    return mean;
  }

  /** By cell: what a configuration's runs keep, each with its share of all the exposure. */
  double[] keptBy(Configuration configuration, double stretch) {
    return sum(keptByStretch(configuration, stretch), weights(configuration, slice -> 1));
  }

  double[] sum(List<double[]> kept, double[] weights) {
    double[] sum = new double[centres.length];
    for (int s = 0; s < weights.length; s++) {
      Vectors.addScaled(sum, weights[s], kept.get(s));
    }
    return sum;
  }

  /** By stretch: its share of the exposure, times the mean of something that changes with time. */
  static double[] weights(Configuration configuration, ToDoubleFunction<Slice> course) {
    return configuration.stretches.stream().mapToDouble(each -> each.sum(course)).toArray();
  }

  /** A background's rate over its mean, by its decay or the Sun's distance, and by run. */
  public ToDoubleFunction<Slice> courseOf(Background component) {
    double mean =
        slices.stream()
            .mapToDouble(each -> each.share * component.courseOver(each.period, origin()))
            .sum();
    return each -> each.run.sizeOf(component) * component.courseOver(each.period, origin()) / mean;
  }
}
