package org.wimpscope.jobs.validation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;

/** Some experiments of the validation's studies. Expected: the truths that they were drawn from. */
class SingleExperimentsTest {
  /** One estimator's trials, at the first point of a study's grid that has some mass. */
  private static List<Trial> trials(String study, double mass, String id, LongStream numbers) {
    String file = Cli.ROOT.resolve("conf/coverage/" + study + ".yaml").toString();
    Experiments experiments =
        Scenarios.grid(Study.read(Cli.STORAGE, Cli.STORAGE.qualify(file), List.of())).stream()
            .filter(each -> each.truth().wimp().mass() == mass)
            .map(Experiments::new)
            .findFirst()
            .orElseThrow();
    return numbers
        .parallel()
        .mapToObj(experiments::run)
        .flatMap(List::stream)
        .filter(each -> each.id().equals(id))
        .toList();
  }

  private static double pull(Trial trial) {
    return Math.abs(trial.value() - trial.truth()) / trial.error();
  }

  /** In these, argon's fitted signal is twice the true one. First-order errors give 6 to 7. */
  @Test
  void theErrorOfAMeanSpeedAllowsForABackgroundThatPassesForSignal() {
    assertThat(trials("folded/buried-1e6", 100, "ar.moments.1", LongStream.of(73, 153, 233, 317)))
        .hasSize(4)
        .allSatisfy(each -> assertThat(pull(each)).isBetween(0.5, 3.0));
  }

  /** The mean square of 24 normal pulls is 1 ± 0.29. */
  @Test
  void thatErrorIsNotRaisedWhereTheSlowWimpsAreMeasured() {
    assertThat(
            trials("folded/nai-cawo4-1e6", 50, "cawo4.moments.1", LongStream.range(0, 24)).stream()
                .mapToDouble(each -> Math.pow(pull(each), 2))
                .average()
                .orElseThrow())
        .isBetween(0.3, 2.1);
  }

  /**
   * At masses that are far off, the fit of the quenching ends in a corner. Of 150 regions, 102 ± 6
   * should hold the truth.
   */
  @Test
  void aModulationWithAnUncertainQuenchingHasARegionThatCovers() {
    List<Trial> regions =
        trials("modulation/wimp-uncertain", 30, Trial.MODULATION_REGION, LongStream.range(0, 150));
    assertThat(regions).filteredOn(each -> Double.isNaN(each.value())).hasSizeLessThan(3);
    assertThat(regions)
        .filteredOn(each -> each.interval68() != null && each.interval68().contains(each.truth()))
        .hasSizeBetween(85, 119);
  }
}
