package org.wimpscope.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Each kind of report in headless Chromium. The page forbids all requests, so one would show as an
 * error.
 */
@Tag("slow")
class BrowserIT {
  /**
   * Shows every choice in turn and saves each plot that has no file, then leaves a verdict in the
   * page.
   */
  private static final String EXERCISE =
      """
      <script>
      let saved = 0;
      HTMLAnchorElement.prototype.click = function () {
        const svg = new DOMParser().parseFromString(decodeURIComponent(this.href.split(",")[1]), "image/svg+xml");
        if (svg.querySelector("parsererror") || svg.querySelectorAll("path").length < 3) console.error("bad SVG");
        saved++;
      };
      document.querySelectorAll("figcaption button").forEach((button) => button.click());
      saved += document.querySelectorAll("figcaption a[href$='.svg']").length;
      const links = [...document.querySelectorAll("figcaption a")].map((a) => a.getAttribute("href"));
      const choice = document.querySelector("select");
      for (let i = choice ? choice.length - 1 : -1; i >= 0; i -= Math.ceil(choice.length / 8)) {
        choice.selectedIndex = i;
        choice.onchange();
        if (/NaN|undefined/.test(document.querySelector("main").innerHTML)) console.error("a hole in choice " + i);
      }
      document.body.dataset.verdict = [saved, document.querySelectorAll("b").length, ...links].join(" ");
      </script>
      """;

  private static String browser;

  @TempDir Path folder;

  @BeforeAll
  static void findBrowser() {
    browser =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .flatMap(
                place ->
                    Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(place, name)))
            .filter(Files::isExecutable)
            .map(Path::toString)
            .findFirst()
            .orElse(null);
    if (browser == null) {
      assertFalse(Boolean.getBoolean("wimpscope.needBrowser"), "no Chromium on the PATH");
      System.out.println("Skipping the reports' browser tests: no Chromium on the PATH.");
    }
    assumeTrue(browser != null, "no Chromium on the PATH");
  }

  private String assertDraws(int plots) throws Exception {
    Path out = folder.resolve("out");
    Path page =
        Cli.write(
            out.resolve("exercised.html"),
            Cli.read(out.resolve("report.html"))
                .replace("</body>\n</html>", EXERCISE + "</body></html>"));
    List<Object> command =
        new ArrayList<>(
            List.of(
                browser,
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + folder.resolve("profile"),
                "--enable-logging=stderr",
                "--window-size=1200,900",
                "--dump-dom",
                page.toUri()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    String printed = Shell.run(folder, command.toArray());
    assertThat(printed.lines().filter(line -> line.contains(":CONSOLE"))).isEmpty();
    Matcher verdict = Pattern.compile("data-verdict=\"(\\d+) (\\d+) ([^\"]*)\"").matcher(printed);
    assertTrue(verdict.find());
    assertEquals(plots, Integer.parseInt(verdict.group(1)), "plots");
    assertEquals("0", verdict.group(2), "elements made from a user's text");
    Arrays.stream(verdict.group(3).split(" "))
        .forEach(table -> assertTrue(Files.exists(out.resolve(table)), table));
    return printed;
  }

  @ParameterizedTest
  @CsvSource({
    "analyze,demo,14",
    "predict,predict,12",
    "predict,couplings,9",
    "invert,invert,1",
    "simulate,demo-truth,1"
  })
  void everyPlotIsDrawn(String command, String study, int plots) throws Exception {
    Cli.results(command, Cli.ROOT.resolve("conf/" + study + ".yaml"), folder.resolve("out"));
    assertDraws(plots);
  }

  @Test
  void observablesAreDrawnOverTheirTemplates() throws Exception {
    Cli.results("analyze", Cli.ROOT.resolve("conf/demo-s1-s2.yaml"), folder.resolve("out"));
    assertThat(assertDraws(19))
        .contains("Events over the background", "Events over the signal", "Pulls in s2");
  }

  @Test
  void runsAndTheFitInTimeAreDrawn() throws Exception {
    Cli.results("analyze", Cli.ROOT.resolve("conf/demo-runs.yaml"), folder.resolve("out"));
    assertThat(assertDraws(16))
        .contains("with its fitted components", "Rate of each run", "turn_on against time");
  }

  @Test
  void anEnsemblesPlotsAreDrawn() throws Exception {
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            Cli.read(Cli.ROOT.resolve("conf/ensemble.yaml"))
                .replace("experiments: 500", "experiments: 20"));
    Cli.results("ensemble", study, folder.resolve("out"));
    assertDraws(12);
  }

  @Test
  void aHundredDetectorsWithHostileNamesStayText() throws Exception {
    List<String> names =
        List.of(
            "</script><b>", "=1+1", "${script}{a|b}", "__proto__", "<img src=x>", "unavailable");
    String detectors =
        IntStream.range(0, 100)
            .mapToObj(
                i ->
                    "  - {name: '"
                        + (i < names.size() ? names.get(i) : "d" + i)
                        + "', target: "
                        + (i % 2 == 0 ? "Ge-76" : "Si-28")
                        + ", energy_range: [5, 100]}\n")
            .collect(Collectors.joining());
    Path study =
        Cli.write(
            folder.resolve("<b>.yaml"),
            "expected_events: 30000\n"
                + "truth: {wimp_mass: 40, period: [2020-01-01, 2022-01-01]}\n"
                + "detectors:\n"
                + detectors);
    Cli.results("ensemble", study, folder.resolve("out"), "--replay", 0);
    assertThat(assertDraws(10)).contains("<option>&lt;/script&gt;&lt;b&gt;</option>");
  }
}
