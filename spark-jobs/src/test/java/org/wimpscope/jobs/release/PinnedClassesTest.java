package org.wimpscope.jobs.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.wimpscope.jobs.Cli;

/**
 * Expected: the signatures that the commits 7524d09 and cc4748e offered; the second file holds
 * those that were new. They may be added to, never changed.
 */
class PinnedClassesTest {
  @Test
  void everyReleasedSignatureIsStillThere() {
    Set<String> offered = SupportedClasses.signatures();
    // The next release's pin.
    Cli.write(Path.of("target/signatures.txt"), String.join("\n", offered) + "\n");
    for (Path release : List.of(PinnedResultsTest.RELEASE, PinnedResultsTest.SECOND_RELEASE)) {
      assertThat(Cli.read(release.resolve("signatures.txt")).lines())
          .isNotEmpty()
          .filteredOn(line -> !offered.contains(line))
          .isEmpty();
    }
  }
}
