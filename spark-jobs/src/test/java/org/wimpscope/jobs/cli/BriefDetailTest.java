package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ManyDetectors;

/** Expected: the results of the same study in full detail. */
class BriefDetailTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void onlyTheDetectorsOwnCurvesAreLeftOut(int backgrounds) {
    Path study = ManyDetectors.write(folder, 4, backgrounds);
    String masses = "limits={masses: [50]}";
    JsonNode full = Cli.results("analyze", study, folder.resolve("full"), "--set", masses);
    JsonNode brief =
        Cli.results(
            "analyze", study, folder.resolve("brief"), "--set", masses, "--set", "detail=brief");
    for (String kept :
        List.of(
            "/verdict",
            "/limits",
            "/mass",
            "/modulation/p_value",
            "/targets",
            "/detectors/d3/events",
            "/detectors/d3/modulation/fraction")) {
      assertThat(full.at(kept))
          .as(kept)
          .isNotInstanceOf(MissingNode.class)
          .isEqualTo(brief.at(kept));
    }
    for (String curve : List.of("spectrum", "limits/cross_section", "modulation/period_scan")) {
      assertThat(full.at("/detectors/d3/" + curve).has("unavailable")).isFalse();
      assertThat(brief.at("/detectors/d3/" + curve + "/unavailable").asText())
          .contains("detail: brief");
    }
    // A thousand detectors must fit in 10 MB.
    assertThat(brief.at("/detectors/d3").toPrettyString().length()).isBetween(500, 8000);
  }
}
