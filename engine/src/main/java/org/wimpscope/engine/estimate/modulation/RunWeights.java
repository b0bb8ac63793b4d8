package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.RunRates;

/**
 * Puts what a detector's runs state into its bins of time. Each bin's live time is weighted with
 * the rate that its runs should have, and what may be wrong with that becomes a {@link Condition}.
 */
public final class RunWeights {
  /** A bin is left out if its runs keep less than this share of the mean rate. */
  private static final double LEAST_WEIGHT = 0.03;

  /** The share by which the rate may follow the acceptance otherwise than its spectrum says. */
  private static final Condition ACCEPTANCE = new Condition(Condition.Kind.ACCEPTANCE, 0.3);

  private static final Condition CURVATURE = new Condition(Condition.Kind.ACCEPTANCE, 3);
  private static final Condition SHIFT = new Condition(Condition.Kind.SHIFT, 1);

  /** Its coefficients are free; a cycle of about this share says whether they could show. */
  private static final Condition AMPLITUDE = new Condition(Condition.Kind.AMPLITUDE, 0.01);

  /** A condition is left out if one standard deviation of it adds less to the χ². */
  private static final double VISIBLE = 0.05;

  /** With fewer events, a stretch of time has no amplitude of its own. */
  private static final double FOR_AN_AMPLITUDE = 1000;

  /** The live days of one run in one bin; the epoch is the number of lasting changes before it. */
  private record Part(int bin, int run, int epoch, double days) {}

  private final TimeBins bins;
  private final int epochs;
  private final List<Part> parts = new ArrayList<>();

  /** The bins are those of the live time, and the changes are the {@link Epochs}. */
  public RunWeights(TimeBins bins, LiveTime live, Runs runs, List<Long> changes) {
    this.bins = bins;
    epochs = changes.size() + 1;
    Map<List<Integer>, Double> days = new LinkedHashMap<>();
    bins.forEachPart(
        live,
        (part, bin) ->
            days.merge(
                List.of(
                    bin,
                    runs.indexFrom(part.start()),
                    (int) changes.stream().filter(time -> time <= part.start()).count()),
                part.liveDays(),
                Double::sum));
    days.forEach((key, sum) -> parts.add(new Part(key.get(0), key.get(1), key.get(2), sum)));
  }

  /** For a range of energy with so many events. */
  public TimeBins of(RunRates.InRange rates, double events) {
    double[] weights =
        Vectors.tabulate(parts.size(), i -> parts.get(i).days * rates.weights()[parts.get(i).run]);
    double[] sums = new double[bins.size()];
    IntStream.range(0, weights.length).forEach(i -> sums[parts.get(i).bin] += weights[i]);
    double mean = Vectors.sum(sums) / bins.liveDays();
    double[] relative =
        Vectors.tabulate(
            sums.length,
            bin ->
                sums[bin] > LEAST_WEIGHT * mean * bins.live[bin]
                    ? sums[bin] / (mean * bins.live[bin])
                    : 0);
    if (!(mean > 0)) {
      return bins;
    }
    Columns columns =
        new Columns(weights, sums, MathArrays.ebeMultiply(relative, bins.live), events);
    List<double[]> levels =
        IntStream.range(0, epochs)
            .mapToObj(epoch -> columns.byBin(part -> part.epoch == epoch ? 1 : 0))
            .filter(level -> columns.mean(level) > 0)
            .toList();
    levels.stream().skip(1).forEach(level -> columns.add(Condition.LEVEL, level));
    double[] acceptance = columns.byBin(part -> Math.log(rates.acceptances()[part.run]));
    for (double[] level : levels) {
      double typical =
          columns.mean(MathArrays.ebeMultiply(acceptance, level)) / columns.mean(level);
      columns.addIfVisible(ACCEPTANCE, acceptance, level);
      columns.addIfVisible(AMPLITUDE, acceptance, level);
      // With very many events it shows that each background follows the acceptance along its own
      // curve.
      columns.addIfVisible(
          CURVATURE,
          columns.byBin(part -> Math.pow(Math.log(rates.acceptances()[part.run]) - typical, 2)),
          level);
    }
    rates
        .shifts()
        .forEach(
            shift ->
                columns.addIfVisible(
                    SHIFT,
                    columns.byBin(part -> shift[part.run]),
                    Vectors.tabulate(sums.length, bin -> 1)));
    columns.addAmplitudes(levels);
    return columns.conditions.isEmpty()
            && Arrays.stream(relative).allMatch(each -> Math.abs(each - 1) < 1e-9)
        ? bins
        : bins.weighted(relative, columns.conditions, columns.values);
  }

  /** The conditions of one range. */
  private final class Columns {
    final List<Condition> conditions = new ArrayList<>();
    final List<double[]> values = new ArrayList<>();

    /** By part, and their sums by bin. */
    private final double[] weights;

    private final double[] sums;

    /** By bin, as it is weighted. */
    private final double[] live;

    private final double events;

    Columns(double[] weights, double[] sums, double[] live, double events) {
      this.weights = weights;
      this.sums = sums;
      this.live = live;
      this.events = events;
    }

    double[] byBin(ToDoubleFunction<Part> value) {
      double[] means = new double[sums.length];
      for (int i = 0; i < weights.length; i++) {
        Part part = parts.get(i);
        means[part.bin] +=
            weights[i] > 0 ? weights[i] / sums[part.bin] * value.applyAsDouble(part) : 0;
      }
      return means;
    }

    double mean(double[] byBin) {
      return Vectors.dot(live, byBin) / Vectors.sum(live);
    }

    void add(Condition condition, double[] byBin) {
      conditions.add(condition);
      values.add(byBin);
    }

    /** Less its mean during a stretch of time, and 0 outside that. */
    void addIfVisible(Condition condition, double[] byBin, double[] during) {
      double mean = mean(MathArrays.ebeMultiply(byBin, during)) / mean(during);
      double[] rest = Vectors.tabulate(live.length, bin -> during[bin] * (byBin[bin] - mean));
      if (events * Math.pow(condition.error(), 2) * mean(MathArrays.ebeMultiply(rest, rest))
          > VISIBLE) {
        add(condition, rest);
      }
    }

    /** Epochs are joined until they span a period. The cycle's amplitude is then their mean. */
    void addAmplitudes(List<double[]> levels) {
      Predicate<double[]> isEnough =
          during ->
              events * mean(during) >= FOR_AN_AMPLITUDE
                  && IntStream.range(0, live.length)
                          .filter(bin -> live[bin] > 0)
                          .mapToDouble(bin -> during[bin] * (bins.ends[bin] - bins.starts[bin]))
                          .sum()
                      >= 0.75 * bins.cycle.periodDays();
      List<double[]> joined = new ArrayList<>();
      double[] open = new double[live.length];
      for (double[] level : levels) {
        Vectors.addScaled(open, 1, level);
        if (isEnough.test(open)) {
          joined.add(open);
          open = new double[live.length];
        }
      }
      for (int i = 1; i < joined.size(); i++) {
        double[] during =
            i + 1 < joined.size() ? joined.get(i) : MathArrays.ebeAdd(joined.get(i), open);
        double[] pattern = during.clone();
        Vectors.addScaled(pattern, -mean(during) / mean(joined.get(0)), joined.get(0));
        add(AMPLITUDE, pattern);
      }
    }
  }
}
