package org.wimpscope.jobs.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Expected: what the commits 7524d09, cc4748e and 80baf80 wrote for the same studies, as closely as
 * {@link Tolerances} says. New keys may appear. A pin changes only to correct a wrong result, in a
 * commit that says why; docs/architecture.md says how.
 */
class PinnedResultsTest {
  static final Path RELEASE = Cli.ROOT.resolve("spark-jobs/src/test/resources/release-1");
  static final Path SECOND_RELEASE = RELEASE.resolveSibling("release-2");
  static final Path THIRD_RELEASE = RELEASE.resolveSibling("release-3");

  /** A launcher whose results are written to the pins, in place of being compared with them. */
  private static final String PIN_FROM = System.getProperty("wimpscope.pinFrom");

  @TempDir Path folder;

  private String run(Object... arguments) throws Exception {
    if (PIN_FROM != null) {
      return Shell.run(folder, Stream.concat(Stream.of(PIN_FROM), Stream.of(arguments)).toArray());
    }
    Cli run = Cli.run(arguments);
    assertEquals(0, run.status(), run.err());
    return run.out();
  }

  private static Path study(String name) {
    return RELEASE.resolve("studies/" + name + ".yaml");
  }

  @ParameterizedTest
  @CsvSource({
    "analyze,counts",
    "simulate,blurred",
    "ensemble,ensemble",
    "ensemble,ensemble-given-mass",
    "predict,predict",
    "predict,blurred",
    "invert,invert"
  })
  void aCommandKeepsItsResults(String command, String name) throws Exception {
    run(command, study(name), "--out", folder.resolve("out"));
    assertPinned(command + "-" + name, folder.resolve("out"));
  }

  @ParameterizedTest
  @CsvSource({"ideal", "tables"})
  void aSimulationAndItsAnalysisKeepTheirResults(String name) throws Exception {
    run("simulate", study(name), "--out", folder.resolve("drawn"));
    assertPinned("simulate-" + name, folder.resolve("drawn"));
    run("analyze", folder.resolve("drawn/study.yaml"), "--out", folder.resolve("out"));
    assertPinned("analyze-" + name, folder.resolve("out"));
  }

  @Test
  void aReplayKeepsItsResults() throws Exception {
    Path out = folder.resolve("out");
    run("ensemble", study("ensemble-given-mass"), "--out", out, "--replay", 3);
    assertPinned("replay", out);
  }

  @Test
  void aDraftIsCheckedAndAnalysedAsBefore() throws Exception {
    Path events =
        Files.copy(RELEASE.resolveSibling("store-format-1/events.csv"), folder.resolve("e.csv"));
    Path draft = folder.resolve("draft.yaml");
    run("init", events, "--out", draft, "--target", "Ge");
    Cli.write(draft, Cli.read(draft) + "bad_rows: skip\n");
    assertThat(run("check", draft)).contains("detector ge: Ge", "No fault found");
    run("analyze", draft, "--out", folder.resolve("out"));
    assertPinned("init", folder.resolve("out"));
  }

  @ParameterizedTest
  @CsvSource({
    "analyze,excess,false",
    "analyze,no-excess,false",
    "analyze,few-events,true",
    "analyze,unknown-background,false",
    "analyze,couplings,false",
    "predict,forecast,false",
    "ensemble,ensemble,false"
  })
  void verdictsLimitsAndFoldedFitsKeepTheirResults(String command, String name, boolean hasToys)
      throws Exception {
    Path out = folder.resolve("out");
    run(command, SECOND_RELEASE.resolve("studies/" + name + ".yaml"), "--out", out);
    assertPinned(SECOND_RELEASE.resolve("results/" + name + ".tsv"), out, hasToys);
  }

  @ParameterizedTest
  @CsvSource({
    "analyze,windows,false",
    "analyze,daily,false",
    "analyze,systematics,false",
    "analyze,observables,true",
    "analyze,amplitudes,false",
    "analyze,rates,false",
    "analyze,own-signal,false",
    "predict,neutrinos,false"
  })
  void windowsObservablesAndOtherSignalsKeepTheirResults(
      String command, String name, boolean hasToys) throws Exception {
    Path out = folder.resolve("out");
    run(command, THIRD_RELEASE.resolve("studies/" + name + ".yaml"), "--out", out);
    assertPinned(THIRD_RELEASE.resolve("results/" + name + ".tsv"), out, hasToys);
  }

  /** The keys that 80baf80 added to the results of a folded fit and of an ensemble. */
  @ParameterizedTest
  @CsvSource({"analyze,excess", "ensemble,ensemble"})
  void theKeysThatEarlierStudiesGainedStay(String command, String name) throws Exception {
    Path out = folder.resolve("out");
    run(command, SECOND_RELEASE.resolve("studies/" + name + ".yaml"), "--out", out);
    assertPinned(THIRD_RELEASE.resolve("results/" + name + ".tsv"), out, false);
  }

  private void assertPinned(String name, Path out) throws IOException {
    assertPinned(RELEASE.resolve("results/" + name + ".tsv"), out, false);
  }

  private void assertPinned(Path pin, Path out, boolean hasToys) throws IOException {
    Map<String, String> found = outputs(out, false);
    if (PIN_FROM != null) {
      Pin.of(outputs(out, true), new Tolerances(found, hasToys)).write(pin);
    }
    assertThat(Pin.read(pin).differences(found)).as(pin.toString()).isEmpty();
  }

  private Map<String, String> outputs(Path out, boolean isSampled) throws IOException {
    Map<String, String> found = Outputs.of(out, isSampled);
    found.replaceAll((key, value) -> value.replace(folder.toString(), ""));
    return found;
  }
}
