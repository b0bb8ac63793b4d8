package org.wimpscope.engine.ensemble;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;

class EnsembleTallyTest {
  /** Expected: the same statistics from a list of all values. */
  @Test
  void mergedBlocksEqualAPlainList() throws IOException {
    Random random = new Random(3);
    DescriptiveStatistics values = new DescriptiveStatistics();
    List<EnsembleTally> blocks = new ArrayList<>();
    for (int block = 0; block < 10; block++) {
      EnsembleTally tally = new EnsembleTally();
      for (int i = 0; i < 101; i++) {
        values.addValue(5e-45 + 2e-46 * random.nextGaussian());
        tally.add(
            List.of(
                Trial.of(
                    "x",
                    4.9e-45,
                    Outcome.of(
                        new Measurement(values.getElement((int) values.getN() - 1), 1e-46)))));
      }
      tally.add(List.of(Trial.of("x", 4.9e-45, Outcome.unavailable("none"))));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      tally.write(new DataOutputStream(bytes));
      blocks.add(
          EnsembleTally.read(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray()))));
    }
    EnsembleTally.Performance result =
        blocks.stream().reduce(new EnsembleTally(), EnsembleTally::merge).estimators().get("x");
    Collections.shuffle(blocks, random);
    assertEquals(
        result,
        blocks.stream().reduce(new EnsembleTally(), EnsembleTally::merge).estimators().get("x"));
    assertEquals(values.getMean() - 4.9e-45, result.bias(), 1e-58);
    assertEquals(values.getStandardDeviation() / 1e-46, result.pullWidth(), 1e-10);
    assertEquals(values.getPercentile(50), result.median(), 1e-48);
    assertEquals(
        Arrays.stream(values.getValues()).filter(x -> Math.abs(x - 4.9e-45) <= 1e-46).count()
            / 1020.0,
        result.coverage68(),
        1e-12);
    assertEquals(10 / 1020.0, result.unavailable(), 1e-12);
  }

  /** Expected: the middle one of the values, which are 1e5 times smaller than their truth. */
  @ParameterizedTest
  @CsvSource({"1.9e-44,3e-39", "-1.9e-44,3e-39", "50,5e6"})
  void theMedianOfEstimatesFarFromTheirTruthIsOneOfThem(double middle, double truth)
      throws IOException {
    EnsembleTally tally = new EnsembleTally();
    for (int i = -50; i <= 50; i++) {
      tally.add(
          List.of(
              Trial.of(
                  "x",
                  truth,
                  Outcome.of(new Measurement(middle * (1 + i / 100.0), Math.abs(middle))))));
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    tally.write(new DataOutputStream(bytes));
    EnsembleTally.Performance read =
        EnsembleTally.read(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())))
            .estimators()
            .get("x");
    assertEquals(1, read.median() / middle, 0.001);
    // The quantiles at 1/2 ± 1/(2√101) lie five steps of 1% to either side.
    assertEquals(0.05, read.medianError() / Math.abs(middle), 0.002);
  }
}
