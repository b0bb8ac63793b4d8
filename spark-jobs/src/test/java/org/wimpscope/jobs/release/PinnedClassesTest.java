package org.wimpscope.jobs.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.wimpscope.jobs.Cli;

/** Expected: the signatures that commit 7524d09 offered. They may be added to, never changed. */
class PinnedClassesTest {
  @Test
  void everyReleasedSignatureIsStillThere() {
    Set<String> offered = SupportedClasses.signatures();
    // The next release's pin.
    Cli.write(Path.of("target/signatures.txt"), String.join("\n", offered) + "\n");
    assertThat(Cli.read(PinnedResultsTest.RELEASE.resolve("signatures.txt")).lines())
        .isNotEmpty()
        .filteredOn(line -> !offered.contains(line))
        .isEmpty();
  }
}
