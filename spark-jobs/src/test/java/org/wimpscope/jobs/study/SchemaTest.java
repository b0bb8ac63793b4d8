package org.wimpscope.jobs.study;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.study.yaml.YamlFile;

/** Expected: what the reader of study files accepts and refuses. */
class SchemaTest {
  private static final JsonNode TEXT =
      Json.parse(Cli.read(Cli.ROOT.resolve("conf/study.schema.json")));
  private static final JsonSchema SCHEMA =
      JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7).getSchema(TEXT);

  /** The keys of these depend on the model, and the schema allows those of any. */
  private static final List<String> BY_MODEL = List.of("/truth/halo", "/truth/profile");

  @TempDir Path folder;

  private static JsonNode tree(Path study) {
    Object plain = YamlFile.read(Cli.STORAGE, study.toUri().toString()).plain(Map.of());
    return Json.parse(Json.compact(plain).replaceAll(":\"(true|false)\"", ":$1"));
  }

  private static Set<String> keysOfSchema() {
    Set<String> keys = new TreeSet<>();
    collectKeys(TEXT, keys);
    return keys;
  }

  private static void collectKeys(JsonNode node, Set<String> keys) {
    node.path("properties").fieldNames().forEachRemaining(keys::add);
    node.forEach(child -> collectKeys(child, keys));
  }

  private String refusal(JsonNode study) {
    try {
      Cli.study(Cli.write(folder.resolve("s.yaml"), study.toString()));
      return "";
    } catch (InputException e) {
      return e.getMessage();
    }
  }

  @Test
  void everyStudyOfTheProjectIsValid() {
    List<Path> studies = new ArrayList<>(Cli.files(Cli.ROOT.resolve("conf"), ".yaml"));
    studies.addAll(Cli.files(Path.of("src/test/resources").toAbsolutePath(), ".yaml"));
    assertThat(studies)
        .hasSizeGreaterThan(80)
        .allSatisfy(study -> assertThat(SCHEMA.validate(tree(study))).as("%s", study).isEmpty());
  }

  @Test
  void itHasTheKeysThatTheReaderAsksFor() {
    Set<String> asked = new TreeSet<>();
    Pattern key = Pattern.compile("\\.get\\(\"([a-z0-9_]+)\"\\)");
    for (Path source : Cli.files(Path.of("src/main/java/org/wimpscope/jobs/study"), ".java")) {
      key.matcher(Cli.read(source)).results().forEach(each -> asked.add(each.group(1)));
    }
    // These are names of columns.
    asked.removeAll(List.of("energy", "time", "detector", "value"));
    assertThat(keysOfSchema()).containsAll(asked);
  }

  @Test
  void bothAllowTheSameKeysInEveryMapping() {
    Cli.write(folder.resolve("live.csv"), "start,end\n2020-01-01,2021-01-01\n");
    JsonNode study = tree(Path.of("src/test/resources/every-mapping.yaml").toAbsolutePath());
    assertThat(refusal(study)).isEmpty();
    List<String> places = new ArrayList<>();
    addMappings(study, "", places);
    places.removeAll(List.of("/compare", "/interaction/spins"));
    Set<String> keys = keysOfSchema();
    keys.add("bogus");
    List<String> differences = new ArrayList<>();
    for (String place : places) {
      for (String key : keys) {
        JsonNode changed = study.deepCopy();
        ObjectNode mapping = (ObjectNode) changed.at(place);
        // These two turn a mapping into a table.
        if (!mapping.has(key) && !key.equals("file") && !key.equals("table")) {
          mapping.putNull(key);
          boolean isRead = !refusal(changed).contains("unknown key");
          boolean isValid =
              SCHEMA.validate(changed).stream()
                  .map(ValidationMessage::getType)
                  .noneMatch("additionalProperties"::equals);
          if (isRead != isValid && (isRead || !BY_MODEL.contains(place))) {
            differences.add(place + "/" + key);
          }
        }
      }
    }
    assertThat(differences).isEmpty();
  }

  private static void addMappings(JsonNode node, String place, List<String> places) {
    if (node.isObject()) {
      places.add(place);
      node.properties()
          .forEach(each -> addMappings(each.getValue(), place + "/" + each.getKey(), places));
    } else if (node.isArray()) {
      addMappings(node.get(0), place + "/0", places);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "energy_range: [5]}]",
        "energy_range: [5, 9], mass_kg: -1}]",
        "energy_range: [5, 9], time_unit: weeks}]",
        "energy_range: [5, 9], background: [{rate: 1, uncertainty: 20}]}]",
        "energy_range: [5, 9]}]\ntruth: {wimp_mass: 50, halo: usual}",
        "energy_range: [5, 9]}]\nlimits: {confidence: 90}"
      })
  void bothRefuseAnImpossibleValue(String end) {
    JsonNode study =
        tree(Cli.write(folder.resolve("t.yaml"), "detectors: [{name: a, target: Ge, " + end));
    assertThat(refusal(study)).isNotEmpty();
    assertThat(SCHEMA.validate(study)).isNotEmpty();
  }
}
