package org.wimpscope.jobs.validation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;

/** Expected: the mean speeds of the halos that the experiments were drawn from. */
class CompoundSpeedsTest {
  /** In errors: how far one detector's mean speed is off in some experiments of a study. */
  private static double[] pulls(String name, double mass, String detector, LongStream numbers) {
    String file = Cli.ROOT.resolve("conf/coverage/folded/" + name + ".yaml").toString();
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
        .filter(each -> each.id().equals(detector + ".moments.1"))
        .mapToDouble(each -> Math.abs(each.value() - each.truth()) / each.error())
        .toArray();
  }

  /** In these, argon's fitted signal is twice the true one. First-order errors give 6 to 7. */
  @Test
  void theErrorAllowsForABackgroundThatPassesForSignal() {
    assertThat(Arrays.stream(pulls("buried-1e6", 100, "ar", LongStream.of(73, 153, 233, 317))))
        .hasSize(4)
        .allSatisfy(pull -> assertThat(pull).isBetween(0.5, 3.0));
  }

  /** The root mean square of 24 normal pulls is 1 ± 0.14. */
  @Test
  void errorsAreNotRaisedWhereTheSlowWimpsAreMeasured() {
    double[] pulls = pulls("nai-cawo4-1e6", 50, "cawo4", LongStream.range(0, 24));
    assertThat(Math.sqrt(Arrays.stream(pulls).map(pull -> pull * pull).average().orElseThrow()))
        .isBetween(0.55, 1.45);
  }
}
