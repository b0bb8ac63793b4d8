package org.wimpscope.jobs.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;

/** A pin must be able to fail. Expected: each fault is made by hand, in the pinned values. */
class PinTest {
  private static final List<Path> FILES =
      Cli.files(PinnedResultsTest.RELEASE.getParent(), ".tsv").stream()
          .filter(file -> file.getParent().endsWith("results"))
          .toList();

  private static Stream<Pin.Line> numbers(List<Path> files) {
    return files.stream()
        .flatMap(file -> Pin.read(file).lines().stream())
        .filter(line -> !Double.isNaN(Pin.number(line.value())));
  }

  @Test
  void noPinnedNumberAcceptsEveryValue() {
    assertThat(numbers(FILES))
        .hasSizeGreaterThan(10_000)
        .filteredOn(
            line ->
                (line.accepts("1e30") && line.accepts("-1e30"))
                    || (line.accepts("1e-300") && line.accepts("1"))
                        && line.key().endsWith("p_value"))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "release-2/results/excess.tsv, .*covariance/0/0, 1.4",
    "release-1/results/analyze-ideal.tsv, .*covariance/0/0, 1.15",
    "release-1/results/analyze-ideal.tsv, .*/goodness_of_fit/chi2, 1.5",
    "release-1/results/analyze-ideal.tsv, .*/speed_range/., 1.02",
    "release-3/results/ensemble.tsv, /estimators/mass/(truth|typical_error), 1.5",
    "release-2/results/no-excess.tsv, .*limits.csv:value, 1.02",
    "release-3/results/windows.tsv, /windows/.*/cross_section/./value, 1.02",
    "release-3/results/observables.tsv, /limits/cross_section/./value, 1.15",
    "release-3/results/amplitudes.tsv, /modulation/solutions/./cross_section, 1.02"
  })
  void aFaultOfSomePerCentIsSeen(String file, String keys, double factor) {
    assertThat(numbers(List.of(PinnedResultsTest.RELEASE.resolveSibling(file))))
        .filteredOn(line -> line.key().matches(keys))
        .isNotEmpty()
        .allMatch(line -> line.accepts(line.value()))
        .noneMatch(line -> line.accepts(Double.toString(factor * Pin.number(line.value()))));
  }
}
