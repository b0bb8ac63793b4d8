package org.wimpscope.jobs.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wimpscope.jobs.Cli;

/**
 * Expected: the signatures that the commits 7524d09, cc4748e and 80baf80 offered; each later file
 * holds those that were new. They may be added to, never changed.
 */
class PinnedClassesTest {
  private static final Set<String> OFFERED = SupportedClasses.signatures();

  private static List<String> released() {
    return Stream.of(
            PinnedResultsTest.RELEASE,
            PinnedResultsTest.SECOND_RELEASE,
            PinnedResultsTest.THIRD_RELEASE)
        .flatMap(release -> Cli.read(release.resolve("signatures.txt")).lines())
        .toList();
  }

  @Test
  void everyReleasedSignatureIsStillThere() {
    // The next release's pin.
    Cli.write(Path.of("target/signatures.txt"), String.join("\n", OFFERED) + "\n");
    assertThat(released()).isNotEmpty().filteredOn(line -> !OFFERED.contains(line)).isEmpty();
  }

  /** Whatever a supported class leads to must be kept for good, so none may come in by accident. */
  @Test
  void noTypeBecomesReachableUnlessItIsListed() {
    Set<String> listed = new HashSet<>(released());
    listed.addAll(
        Cli.read(PinnedResultsTest.RELEASE.resolveSibling("unreleased-types.txt"))
            .lines()
            .toList());
    assertThat(OFFERED)
        .filteredOn(line -> line.matches("(class|interface) .*") && !listed.contains(line))
        .isEmpty();
  }
}
