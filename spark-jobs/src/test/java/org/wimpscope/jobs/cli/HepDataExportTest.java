package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ManyDetectors;
import org.wimpscope.jobs.results.Json;
import org.yaml.snakeyaml.Yaml;

/**
 * Expected: the rules of HEPData's schema 1.1.1 and of its validator, and the results' own numbers.
 */
class HepDataExportTest {
  @TempDir Path folder;

  private static List<String> keys(JsonNode mapping) {
    return mapping.properties().stream().map(Map.Entry::getKey).toList();
  }

  /** The tables by name. */
  private Map<String, JsonNode> export(Path results) {
    Cli run = Cli.run("export", results, "--format", "hepdata", "--out", folder.resolve("hep"));
    assertEquals(0, run.status(), run.err());
    List<JsonNode> entries = new ArrayList<>();
    new Yaml()
        .loadAll(Cli.read(folder.resolve("hep/submission.yaml")))
        .forEach(each -> entries.add(Json.tree(each)));
    assertThat(keys(entries.remove(0))).containsExactly("comment");
    Map<String, JsonNode> tables = new LinkedHashMap<>();
    for (JsonNode entry : entries) {
      assertThat(keys(entry)).containsExactly("name", "description", "keywords", "data_file");
      assertThat(entry.get("name").asText()).hasSizeBetween(1, 64).isNotIn(tables.keySet());
      assertThat(entry.get("keywords").findValuesAsText("name"))
          .isSubsetOf("observables", "phrases", "reactions", "cmenergies");
      JsonNode table =
          Json.tree(
              new Yaml().load(Cli.read(folder.resolve("hep/" + entry.get("data_file").asText()))));
      check(table);
      tables.put(entry.get("name").asText(), table);
    }
    assertThat(Cli.files(folder.resolve("hep"), "")).hasSize(tables.size() + 1);
    return tables;
  }

  private static void check(JsonNode table) {
    assertThat(keys(table))
        .containsExactlyInAnyOrder("independent_variables", "dependent_variables");
    assertThat(table.findValues("values").stream().map(JsonNode::size).distinct())
        .hasSize(1)
        .doesNotContain(0);
    table
        .findValues("header")
        .forEach(header -> assertThat(keys(header)).contains("name").isSubsetOf("name", "units"));
    for (JsonNode variable : table.get("independent_variables")) {
      assertThat(keys(variable)).containsExactly("header", "values");
      variable
          .get("values")
          .forEach(
              cell ->
                  assertThat(keys(cell))
                      .isIn(
                          List.of("value"),
                          List.of("low", "high"),
                          List.of("value", "low", "high")));
    }
    for (JsonNode variable : table.get("dependent_variables")) {
      assertThat(keys(variable)).containsExactlyInAnyOrder("header", "qualifiers", "values");
      variable
          .get("qualifiers")
          .forEach(
              each ->
                  assertThat(keys(each))
                      .contains("name", "value")
                      .isSubsetOf("name", "value", "units"));
      for (JsonNode cell : variable.get("values")) {
        assertThat(keys(cell)).contains("value").isSubsetOf("value", "errors");
        cell.path("errors")
            .forEach(
                error ->
                    assertThat(keys(error))
                        .isIn(List.of("label", "symerror"), List.of("asymerror", "label")));
      }
    }
  }

  @Test
  void anExcessBringsItsMassAndRegions() {
    JsonNode results =
        Cli.results(
            "analyze",
            Cli.ROOT.resolve("conf/demo.yaml"),
            folder.resolve("out"),
            "--set",
            "figures=false");
    Map<String, JsonNode> tables = export(folder.resolve("out"));
    assertThat(tables)
        .containsKeys(
            "Region of 95% confidence",
            "Speed distribution from Ge", "Events of nai", "Modulation of ar");
    JsonNode mass = tables.get("WIMP mass").at("/dependent_variables/0/values/0");
    assertEquals(results.at("/mass/value").asDouble(), mass.get("value").asDouble());
    assertEquals(
        results.at("/mass/interval_68/0").asDouble(),
        mass.get("value").asDouble() + mass.at("/errors/0/asymerror/minus").asDouble(),
        1e-9);
    JsonNode limit = tables.get("Upper limit").at("/dependent_variables/0");
    assertEquals(
        results.at("/limits/cross_section/3/value").asDouble(),
        limit.at("/values/3/value").asDouble());
    assertThat(limit.get("qualifiers").findValuesAsText("value"))
        .contains("90%", "238.0", "0.3", "spin-independent");
  }

  @Test
  void withoutAnExcessNoMassIsExported() {
    Cli.results(
        "analyze",
        ManyDetectors.write(folder, 2, 0),
        folder.resolve("out"),
        "--set",
        "limits={masses: [50]}");
    assertThat(export(folder.resolve("out/results.json")).keySet())
        .contains("Upper limit", "Events of d1")
        .noneMatch(name -> name.matches("WIMP mass|Region.*|Speed.*"));
  }

  @Test
  void whatIsNoAnalysisIsRefused() {
    Path study = Cli.ROOT.resolve("conf/invert.yaml");
    Cli.results("invert", study, folder.resolve("out"));
    Cli.run("export", folder.resolve("out"), "--format", "hepdata", "--out", folder.resolve("hep"))
        .assertRefused("'invert'", "analyze");
    Cli.run("export", study, "--format", "hepdata", "--out", folder.resolve("hep"))
        .assertRefused("invert.yaml");
    Cli.run("export", study, "--format", "histfactory", "--out", folder.resolve("m.json"))
        .assertRefused("--mass");
  }
}
