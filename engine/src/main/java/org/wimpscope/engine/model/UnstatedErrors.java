package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.detector.TableBins;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;

/**
 * The statistical errors that a detector's tables seem to have, beyond those that are stated: a
 * table may be visibly noisy, leave bins without any background, or start abruptly.
 *
 * @param response with those errors
 * @param findings in words, with what to do; none if no table seems to have any
 */
public record UnstatedErrors(Response response, List<String> findings) {
  /** A fourth difference takes so many bins, and is blind to a cubic. */
  private static final int WINDOW = 5;

  /** Fewer differences do not tell noise from structure. */
  private static final int FEWEST = 4;

  /** Those of noise change their sign four times in five, and those of a smooth table seldom. */
  private static final double ALTERNATING = 0.5;

  /** The median of a χ² of one degree of freedom. */
  private static final double MEDIAN = 0.455;

  /** The estimate from a few tens of bins is uncertain by about this factor. */
  private static final double CAUTION = 2;

  /** Noise that adds less than this share to the variance of the counts does not matter. */
  private static final double SLIGHT = 0.01;

  /** Stated errors are doubted if the variance seems so many times as large. */
  private static final double UNDERSTATED = 10;

  /** A gap is no chance if so many events would be expected in it. */
  private static final double MISSING = 10;

  /** A weight in events, with which an empty bin can hold any count. */
  private static final double ANY = 1e4;

  /** The kg days turn rates into events. */
  public static UnstatedErrors of(DetectorModel model, double kgDays) {
    Detector detector = model.setup().detector();
    Map<String, Background> changed = new HashMap<>();
    List<String> findings = new ArrayList<>();
    double[] all = model.backgrounds().expected(kgDays);
    for (int c = 0; c < model.backgrounds().components().size(); c++) {
      Background stated = model.backgrounds().components().get(c);
      double size = model.backgrounds().events(c, kgDays);
      TableBins table = size > 0 ? TableBins.of(stated.shape(), detector) : null;
      Doubt doubt =
          table == null
              ? null
              : doubt(model, stated, table, all, stated.share() * (stated.isRate() ? kgDays : 1));
      if (doubt != null) {
        changed.put(stated.name(), doubt.table.withVariances(stated, doubt.variances));
        findings.add("the background " + stated.name() + " of " + detector.name() + doubt.words);
      }
    }
    return new UnstatedErrors(
        detector
            .response()
            .mapBackgrounds(
                (of, each) -> {
                  Background found = changed.get(each.name());
                  return found == null ? each : each.measured(found.shape(), found.errors());
                }),
        findings);
  }

  /** A table with the variances that it may really have. */
  private record Doubt(TableBins table, double[] variances, String words) {}

  /**
   * Null if there is none. The unit turns the table's values into events; all backgrounds are by
   * cell.
   */
  private static @Nullable Doubt doubt(
      DetectorModel model, Background stated, TableBins given, double[] all, double unit) {
    Detector detector = model.setup().detector();
    StatisticalErrors errors = stated.errors();
    double[] edges = given.edges();
    double[] values =
        Vectors.tabulate(
            given.values().length,
            bin ->
                errors != null && errors.events()[bin] <= StatisticalErrors.EMPTY
                    ? 0
                    : given.values()[bin]);
    double[] variances =
        Vectors.tabulate(
            values.length,
            bin -> errors == null ? 0 : values[bin] * values[bin] / errors.events()[bin]);
    TableBins table = new TableBins(edges, given.places(), values, given.row());
    double found = noise(table, unit);
    double noise = found > UNDERSTATED * Vectors.sum(variances) / Vectors.sum(values) ? found : 0;
    int start =
        errors == null || detector.gridCells() > 0 ? 0 : abruptStart(errors, detector.low());
    Mesh mesh = model.readout.mesh();
    IntPredicate isUnknown =
        bin ->
            bin < start
                || (errors == null
                    && values[bin] == 0
                    && edges[bin + 1] > detector.low()
                    && edges[bin] < detector.high()
                    && all[mesh.cellOf((edges[bin] + edges[bin + 1]) / 2)] == 0);
    if (noise == 0 && IntStream.range(0, values.length).noneMatch(isUnknown)) {
      return null;
    }
    String words =
        start > 0
            ? " starts abruptly at "
                + Digits.of(edges[start], 3)
                + " keV, as if its sample had been cut there; start energy_range there too, or"
                + " extend the sample"
            : errors != null
                ? " scatters far more than its errors say; they must be in the unit of its values"
                : (noise > 0 ? " is visibly noisy" : " is 0 in some bins")
                    + "; give the table an `error` column, or the component its `simulated_events`";
    return new Doubt(
        table,
        Vectors.tabulate(
            values.length,
            bin ->
                isUnknown.test(bin)
                    ? Math.pow(ANY / unit, 2)
                    : Math.max(variances[bin], noise * values[bin])),
        words);
  }

  /**
   * The first bin with events, if it ends a gap above the threshold and the spectrum is at its full
   * height at once; else 0. A line or a turn-on rises gradually, or is narrow.
   */
  private static int abruptStart(StatisticalErrors errors, double threshold) {
    double[] events = errors.events();
    int first =
        IntStream.range(0, events.length)
            .filter(bin -> events[bin] > StatisticalErrors.EMPTY)
            .findFirst()
            .orElse(0);
    double[] below = Vectors.cumulative(events);
    double total = below[events.length];
    double start = errors.edges()[first];
    DoubleUnaryOperator span =
        count -> Vectors.interpolate(errors.edges(), Vectors.placeOf(below, count)) - start;
    double few = Math.max(MISSING, total / 50);
    double density = few / span.applyAsDouble(few);
    double half = span.applyAsDouble(total / 2);
    return total > 2 * few
            && density * (start - threshold) > MISSING
            && density > total / 4 / half
            && half > (start - threshold) / 2
        ? first
        : 0;
  }

  /**
   * The weight of one event in a table's own unit, or 0 if it looks smooth. A bin's ln density then
   * has the variance weight / value. Neighbours in a row are compared.
   */
  private static double noise(TableBins table, double unit) {
    double[] values = table.values();
    DoubleStream.Builder found = DoubleStream.builder();
    int holes = 0;
    for (int first = 0; first + WINDOW <= values.length; first++) {
      if (first % table.row() + WINDOW <= table.row()
          && Arrays.stream(values, first, first + WINDOW).allMatch(each -> each > 0)) {
        found.add(difference(table, first));
      }
      holes +=
          first % table.row() + 2 < table.row()
                  && values[first] > 0
                  && values[first + 1] == 0
                  && values[first + 2] > 0
              ? 1
              : 0;
    }
    double[] differences = found.build().toArray();
    long turns =
        IntStream.range(1, differences.length)
            .filter(i -> differences[i] * differences[i - 1] < 0)
            .count();
    double weight =
        differences.length >= FEWEST && turns >= ALTERNATING * (differences.length - 1)
            ? CAUTION
                * new Median().evaluate(MathArrays.ebeMultiply(differences, differences))
                / MEDIAN
            : 0;
    // A sparse sample has holes, and its smallest bin is about one event.
    weight =
        Math.max(
            weight,
            holes > 1 ? Arrays.stream(values).filter(each -> each > 0).min().orElseThrow() : 0);
    return weight * unit > SLIGHT ? weight : 0;
  }

  /** The divided difference of ln density over a window, in its errors for a weight of 1. */
  private static double difference(TableBins table, int first) {
    double sum = 0;
    double variance = 0;
    for (int i = first; i < first + WINDOW; i++) {
      double coefficient = 1;
      for (int j = first; j < first + WINDOW; j++) {
        coefficient /= i == j ? 1 : table.places()[i] - table.places()[j];
      }
      sum += coefficient * Math.log(table.values()[i] / table.width(i));
      variance += coefficient * coefficient / table.values()[i];
    }
    return sum / Math.sqrt(variance);
  }
}
