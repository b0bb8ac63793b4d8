package org.wimpscope.engine.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;

/** Expected: the quantiles of the Gaussian that the trials are drawn from. */
class SpreadTest {
  @Test
  void aFewWildFitsMoveTheScatterButNotTheSpread() throws IOException {
    Random random = new Random(1);
    EnsembleTally tally = new EnsembleTally();
    int experiments = 20_000;
    for (int i = 0; i < experiments; i++) {
      double value = i % 1000 == 0 ? 1e4 : 50 + 3 * random.nextGaussian();
      tally.add(List.of(Trial.of("mass", 50, Outcome.of(new Measurement(value, 2)))));
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    tally.write(new DataOutputStream(bytes));
    Spread spread =
        new EnsembleTally()
            .merge(
                EnsembleTally.read(
                    new DataInputStream(new ByteArrayInputStream(bytes.toByteArray()))))
            .spreads()
            .get("mass");

    assertThat(tally.estimators().get("mass").scatter()).isGreaterThan(100);
    assertThat(spread.band68().low()).isCloseTo(47, within(0.1));
    assertThat(spread.band68().high()).isCloseTo(53, within(0.1));
    assertThat(spread.pullBand68().low()).isCloseTo(-1.5, within(0.05));
    assertThat(spread.pullBand68().high()).isCloseTo(1.5, within(0.05));
    for (List<Spread.Bin> bins : List.of(spread.estimates(), spread.pulls())) {
      assertEquals(experiments, bins.stream().mapToLong(Spread.Bin::experiments).sum());
      assertThat(bins.get(bins.size() - 1).experiments()).isBetween(20L, 26L);
    }
    NormalDistribution truth = new NormalDistribution(null, 50, 3);
    for (Spread.Bin bin : spread.estimates().subList(1, spread.estimates().size() - 1)) {
      double mean = experiments * truth.probability(bin.low(), bin.high());
      assertThat((double) bin.experiments()).isCloseTo(mean, within(4 * Math.sqrt(mean) + 2));
    }
  }
}
