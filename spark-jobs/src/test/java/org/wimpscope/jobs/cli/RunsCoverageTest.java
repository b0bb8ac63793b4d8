package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.limits.CombinedLimits;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.study.Study;

/**
 * Experiments from {@link NaiveRuns}. Expected: the nominal coverage, within three Monte Carlo
 * errors.
 */
@Tag("slow")
class RunsCoverageTest {
  private static final int EXPERIMENTS = 300;
  private static final double CROSS_SECTION = 4e-43;

  @TempDir Path folder;

  private record Found(
      boolean holdsMass,
      double amplitude,
      double error,
      double modulated,
      double limit,
      boolean isExcess) {}

  private static Observation observe(Instrument instrument, NaiveRuns archive) {
    List<NaiveRuns.Event> kept =
        archive.events.stream()
            .filter(each -> NaiveRuns.counts(each.run(), each.energy()))
            .toList();
    return Observation.of(
        instrument,
        new Fold(FoldPlan.ofArchive(instrument.setup(), Span.ALL, false, null))
            .accept(
                kept.stream().mapToDouble(NaiveRuns.Event::energy).toArray(),
                kept.stream().mapToLong(each -> (long) (each.seconds() * 1e6)).toArray())
            .finish());
  }

  @Test
  void theMassTheAmplitudeAndTheLimitCover() {
    Cli.write(folder.resolve("runs.csv"), NaiveRuns.runsCsv(same -> same));
    Study study =
        Cli.study(
            Cli.write(
                folder.resolve("study.yaml"),
                "detectors:\n  - name: ge\n    target: Ge-76\n"
                    + NaiveRuns.RESPONSE
                    + "  - name: si\n    target: Si-28\n"
                    + NaiveRuns.RESPONSE
                    + NaiveRuns.LIMITS));
    List<Instrument> both =
        study.detectors().stream().map(each -> new Instrument(each.setup())).toList();
    Estimates.Searches shared = Estimates.Searches.of(both, study.options());
    CombinedLimits limits =
        shared.ofSpectra().get().bounds(List.of(Hypothesis.inHalo(NaiveRuns.WIMP_GEV)), false);
    List<Found> all =
        IntStream.range(0, EXPERIMENTS)
            .parallel()
            .mapToObj(
                i -> {
                  NaiveRuns ge = new NaiveRuns(2L * i, 76, CROSS_SECTION);
                  Estimates estimates =
                      new Estimates(
                          List.of(
                              observe(both.get(0), ge),
                              observe(both.get(1), new NaiveRuns(2L * i + 1, 28, CROSS_SECTION))),
                          study.options(),
                          shared,
                          Workers.INLINE);
                  Measurement amplitude =
                      estimates.detectors().iterator().next().cycle().get().fit().perDay();
                  Interval mass = estimates.mass().fromShapes().get().interval68();
                  return new Found(
                      mass != null && mass.contains(NaiveRuns.WIMP_GEV),
                      amplitude.value(),
                      amplitude.error(),
                      ge.modulated,
                      estimates.signal().limits(limits).get(0).combined().get().value(),
                      i % 10 != 0 || estimates.signal().verdict().state() == Verdict.State.EXCESS);
                })
            .toList();
    double amplitude =
        all.stream().mapToDouble(Found::modulated).average().orElseThrow()
            / NaiveRuns.TABLE.stream().mapToDouble(run -> run.live() * NaiveRuns.DAYS_A_RUN).sum();
    ToDoubleFunction<Predicate<Found>> share =
        holds -> 100.0 * all.stream().filter(holds).count() / EXPERIMENTS;
    double[] covered = {
      share.applyAsDouble(Found::holdsMass),
      share.applyAsDouble(each -> Math.abs(each.amplitude - amplitude) < each.error),
      share.applyAsDouble(each -> each.limit > CROSS_SECTION)
    };
    System.out.println("The mass, the amplitude and the limit cover " + Arrays.toString(covered));
    assertThat(covered[0]).isBetween(60.2, 76.4);
    assertThat(covered[1]).isBetween(60.2, 76.4);
    assertThat(covered[2]).isBetween(84.8, 95.2);
    assertThat(share.applyAsDouble(Found::isExcess)).isGreaterThan(99);
  }
}
