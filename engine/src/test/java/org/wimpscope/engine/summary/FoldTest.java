package org.wimpscope.engine.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.VectorModule;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.Times;

/** Expected values: a plain loop over the events, with the library's sin, cos and form factor. */
class FoldTest {
  private static final long START = Times.startOfYear(2019);
  private static final long END = Times.startOfYear(2023);
  private static final LiveTime LIVE =
      new LiveTime(
          List.of(
              new LiveTime.Period(START, START + 400 * Times.DAY + 77, 1),
              new LiveTime.Period(START + 450 * Times.DAY, END, 0.5)));

  private record Events(double[] energies, long[] times, boolean[] passes) {}

  private static Setup setup(Random random) {
    String target = List.of("Ge-76", "Xe-131", "Xe", "Si").get(random.nextInt(4));
    double low = List.of(0.0, 0.01, 5.0).get(random.nextInt(3));
    double high = List.of(30.0, 100.3, 400.0).get(random.nextInt(3));
    int count = 1 + random.nextInt(30);
    List<FormFactor> forms = new ArrayList<>(List.of(FormFactor.Model.values()));
    forms.add(
        new FormFactor.Tabulated(
            new Curve(new double[] {0, 7.3, 50, 500}, new double[] {1, 0.5, 0.2, 0.01})));
    return new Setup(
        Detector.ideal("d", target, low, high).withExposure(new Exposure(LIVE, null, null)),
        random.nextBoolean()
            ? EnergyBins.equal(low, high, count, 1)
            : EnergyBins.geometric(low, high, count, 1.3, 2),
        forms.get(random.nextInt(forms.size())),
        random.nextBoolean() ? Cycle.ANNUAL : new Cycle(29.53, END));
  }

  /** With events on every edge and on both sides of the weights' end. */
  private static Events events(Setup setup, Random random, int count) {
    double[] edges = setup.bins().edges();
    double limit = Math.min(setup.nucleus().weightLimit(), 1e3);
    Events events = new Events(new double[count], new long[count], new boolean[count]);
    for (int i = 0; i < count; i++) {
      double edge = edges[random.nextInt(edges.length)];
      events.energies[i] =
          switch (random.nextInt(12)) {
            case 0 -> edge;
            case 1 -> edge == 0 ? -1 : Math.nextDown(edge);
            case 2 -> limit * (1 + 1e-3 * random.nextGaussian());
            default -> 1.05 * setup.detector().high() * Math.pow(random.nextDouble(), 2);
          };
      events.times[i] =
          random.nextInt(20) == 0
              ? Times.startOfYear(2020 + random.nextInt(4)) - random.nextInt(2)
              : random.nextLong(START - 9 * Times.DAY, END);
      events.passes[i] = random.nextInt(10) > 0;
    }
    if (random.nextBoolean()) {
      // Dense and sorted, as a large archive is: a few days across a new year or the start of an
      // outage.
      long first =
          List.of(Times.startOfYear(2021), START + 400 * Times.DAY).get(random.nextInt(2))
              - 2 * Times.DAY;
      Arrays.setAll(
          events.times,
          i -> first + 4 * Times.DAY * i / count - (random.nextInt(2000) == 0 ? Times.DAY : 0));
    }
    return events;
  }

  private static double[] terms(Setup setup, Nucleus nucleus, double energy, long time, int bin) {
    double x = energy - setup.bins().centre(bin);
    double periods = (time - setup.cycle().peak()) / (setup.cycle().periodDays() * 86_400e6);
    double c = Math.cos(2 * Math.PI * (periods - Math.rint(periods)));
    double s = Math.sin(2 * Math.PI * (periods - Math.rint(periods)));
    double f2 = nucleus.formFactorSquared(energy);
    boolean weighted = energy > 0 && energy < nucleus.weightLimit();
    return Stream.of(
            IntStream.range(0, 5).mapToDouble(k -> Math.pow(x, k)),
            IntStream.range(0, 4).mapToDouble(k -> Math.pow(x, k) * c),
            IntStream.range(0, 4).mapToDouble(k -> Math.pow(x, k) * s),
            IntStream.range(0, 3).mapToDouble(k -> Math.pow(x, k) * c * c),
            IntStream.range(0, 3).mapToDouble(k -> Math.pow(x, k) * c * s),
            IntStream.range(0, 5)
                .mapToDouble(n -> weighted ? Math.pow(energy, (n - 1) / 2.0) / f2 : 0),
            IntStream.range(0, 5)
                .mapToDouble(n -> weighted ? Math.pow(energy, (n - 2) / 2.0) / (f2 * f2) : 0),
            IntStream.range(0, 3)
                .mapToDouble(n -> weighted ? Math.pow(energy, 2 * n - 2) / Math.pow(f2, 4) : 0))
        .flatMapToDouble(each -> each)
        .toArray();
  }

  private static Summary foldInPieces(FoldPlan plan, Terms terms, Events events, Random random)
      throws IOException {
    List<Summary> parts = new ArrayList<>();
    for (int from = 0; from < events.energies.length; ) {
      int to =
          Math.min(
              events.energies.length, from + random.nextInt(1 + events.energies.length / 2) + 1);
      Fold fold = new Fold(plan, terms);
      fold.accept(events.energies, events.times, events.passes, from, to);
      parts.add(
          SummaryCodec.read(new DataInputStream(new ByteArrayInputStream(bytes(fold.finish())))));
      from = to;
    }
    parts.add(new Fold(plan).finish());
    while (parts.size() > 1) {
      Collections.shuffle(parts, random);
      parts.add(parts.remove(0).merge(parts.remove(0)));
    }
    return parts.get(0);
  }

  private static byte[] bytes(Summary summary) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    SummaryCodec.write(summary, new DataOutputStream(bytes));
    return bytes.toByteArray();
  }

  @Property(tries = 60, seed = "2")
  void anyPartitioningAndMergeOrderEqualsThePlainLoop(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 20_000) int count) throws IOException {
    assertEqualsPlainLoop(seed, count, ScalarTerms::new);
  }

  /** With enough events to fill the buckets. */
  @Property(tries = 20, seed = "3")
  void soDoVectorInstructions(
      @ForAll long seed, @ForAll @IntRange(min = 30_000, max = 60_000) int count)
      throws IOException {
    Assumptions.assumeTrue(VectorModule.isUsable(), "this processor's vectors are too short");
    assertEqualsPlainLoop(seed, count, ChosenTerms::new);
  }

  private static void assertEqualsPlainLoop(long seed, int count, Function<FoldPlan, Terms> way)
      throws IOException {
    Random random = new Random(seed);
    Setup setup = setup(random);
    Nucleus nucleus = setup.nucleus();
    Events events = events(setup, random, count);
    FoldPlan plan = new FoldPlan(setup);
    Summary summary = foldInPieces(plan, way.apply(plan), events, random);

    Map<List<Integer>, double[]> sums = new HashMap<>();
    Map<List<Integer>, double[]> scales = new HashMap<>();
    long[] excluded = new long[Exclusion.values().length];
    // An event within rounding of a cell's edge may count on either side of it.
    double[] cellsLow = new double[Cells.COUNT];
    double[] cellsHigh = new double[Cells.COUNT];
    int firstDay = Times.day(START);
    double[][] days = new double[setup.bins().count()][Times.day(END) - firstDay];
    for (int i = 0; i < count; i++) {
      double energy = events.energies[i];
      long time = events.times[i];
      if (energy < setup.detector().low() || energy >= setup.detector().high()) {
        excluded[Exclusion.ENERGY_RANGE.ordinal()]++;
      } else if (!events.passes[i]) {
        excluded[Exclusion.CUTS.ordinal()]++;
      } else if (LIVE.periods().stream()
          .noneMatch(period -> time >= period.start() && time < period.end())) {
        excluded[Exclusion.DEAD_TIME.ordinal()]++;
      } else {
        int bin =
            (int) Arrays.stream(setup.bins().edges()).filter(edge -> edge <= energy).count() - 1;
        double[] terms = terms(setup, nucleus, energy, time, bin);
        List<Integer> key = List.of(Times.instant(time).atZone(ZoneOffset.UTC).getYear(), bin);
        for (int k = 0; k < terms.length; k++) {
          sums.computeIfAbsent(key, unused -> new double[BinSums.SIZE])[k] += terms[k];
          // The scale of a product with cos or sin is that of its power of x.
          int power = k < 5 || k >= 19 ? k : k < 13 ? (k - 5) % 4 : (k - 13) % 3;
          scales.computeIfAbsent(key, unused -> new double[BinSums.SIZE])[k] +=
              Math.abs(terms[power]);
        }
        double position = Cells.of(setup.detector()).position(energy);
        cellsLow[Math.min(Cells.COUNT - 1, (int) (position - 1e-11))]++;
        cellsHigh[Math.min(Cells.COUNT - 1, (int) (position + 1e-11))]++;
        days[bin][(int) (time / Times.DAY) - firstDay]++;
      }
    }
    sums.forEach(
        (key, expected) -> {
          for (int k = 0; k < BinSums.SIZE; k++) {
            assertEquals(
                expected[k],
                summary.binSums(key.get(0)).get(key.get(1)).get(k),
                1e-12 * scales.get(key)[k],
                "sum " + k + " of " + key);
          }
        });
    assertArrayEquals(
        excluded, Arrays.stream(Exclusion.values()).mapToLong(summary::excluded).toArray());
    assertEquals(count, summary.rows());
    double[] below = Vectors.cumulative(summary.cellCounts());
    double[] least = Vectors.cumulative(cellsHigh);
    double[] most = Vectors.cumulative(cellsLow);
    assertThat(
            IntStream.range(0, below.length).filter(i -> below[i] < least[i] || below[i] > most[i]))
        .isEmpty();
    for (int bin = 0; bin < days.length; bin++) {
      assertArrayEquals(
          days[bin],
          summary.dayCounts(IntStream.range(firstDay, Times.day(END)).toArray(), bin, bin + 1));
    }
  }

  /** Expected: the library's cos and sin, for spans on both sides of the series' limit. */
  @Test
  void phasesAreExactOverNarrowAndWideSpans() {
    Random random = new Random(3);
    double[] cos = new double[50];
    double[] sin = new double[50];
    for (double period : new double[] {4, 365.25, 20_000}) {
      Cycle cycle = new Cycle(period, START);
      for (double radians : new double[] {0, 1e-4, 0.0399, 0.0401, 1}) {
        long last = START + 1234 + (long) (radians / cycle.omega() * Times.DAY);
        long[] times = random.longs(50, START + 1234, last + 1).toArray();
        new Phases(cycle).fill(times, 50, new Span(START + 1234, last), cos, sin);
        for (int i = 0; i < 50; i++) {
          assertEquals(Math.cos(cycle.angle(times[i])), cos[i], 1e-14);
          assertEquals(Math.sin(cycle.angle(times[i])), sin[i], 1e-14);
        }
      }
    }
  }

  /** Expected: the calendar of java.time. */
  @Test
  void theFirstAndLastMomentOfEveryYearBelongToIt() {
    FoldPlan plan = new FoldPlan(Setup.standard(Detector.ideal("d", "Ge-76", 5, 100)));
    for (int year = Times.FIRST_YEAR; year <= Times.LAST_YEAR; year++) {
      long[] times = {Times.startOfYear(year), Times.startOfYear(year + 1) - 1};
      assertEquals(
          List.of(year), new Fold(plan).accept(new double[] {6, 7}, times).finish().years());
    }
  }

  @Test
  void theUsualFormFactorsHaveAPolynomialInEveryBin() {
    assertThat(new FoldPlan(Fixtures.setup("Ge", 0, 100)).polynomials.get()).doesNotContainNull();
  }

  /** Expected: the counts, by construction. */
  @Test
  void rowsWithAndWithoutTimesKeepTheirWindows() {
    Fold fold = new Fold(new FoldPlan(Fixtures.setup("Ge-76", 5, 100)));
    fold.accept(new double[] {6, 7}, null)
        .accept(new double[] {6, 7, 8}, new long[] {END, END, END});
    Summary summary = fold.accept(new double[] {6}, null).finish();
    assertEquals(3, summary.undated());
    assertEquals(3, summary.binSums(2023).get(0).count());
    assertEquals(6, summary.binSums().get(0).count());
  }

  /** Expected: n equal terms add up to n times one, which plain summation misses by 1e-10. */
  @Test
  void manyEqualEventsLoseNoDigits() {
    FoldPlan plan = new FoldPlan(Fixtures.setup("Ge-76", 5, 100));
    double[] energies = new double[100_000];
    Arrays.fill(energies, 7.1);
    Fold fold = new Fold(plan);
    IntStream.range(0, 200).forEach(batch -> fold.accept(energies, null));
    BinSums one = new Fold(plan).accept(new double[] {7.1}, null).finish().binSums().get(0);
    Summary all = fold.finish();
    for (int k = 0; k < BinSums.SIZE; k++) {
      assertEquals(
          2e7 * one.get(k), all.binSums().get(0).get(k), 1e-12 * Math.abs(2e7 * one.get(k)));
    }
    assertEquals(20_000_000, all.undated());
  }

  /** Expected: Shan Eq. 4.33 and Appendix D by hand. */
  @Test
  void binsHaveTheirWidths() {
    assertArrayEquals(new double[] {0, 1, 4, 9}, EnergyBins.linear(0, 9, 3, 1, 1).edges(), 1e-12);
    assertArrayEquals(
        new double[] {1, 2, 4, 8},
        EnergyBins.geometric(1, 8, 3, EnergyBins.ratioFor(7, 3, 1), 1).edges(),
        1e-12);
    assertThatThrownBy(() -> EnergyBins.linear(0, 9, 3, 7, 1)).hasMessageContaining("too wide");
  }
}
