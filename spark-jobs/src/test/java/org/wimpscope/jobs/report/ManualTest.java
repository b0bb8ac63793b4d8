package org.wimpscope.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.results.Document;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.results.InvertResults;
import org.wimpscope.jobs.results.PredictResults;
import org.wimpscope.jobs.results.SimulateResults;
import org.wimpscope.jobs.topics.Reports;

/** Holds the manual's lists to the code. */
class ManualTest {
  private static final ObjectMapper NAMES =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
          .build();

  private static String page(String name) {
    return Cli.read(Cli.ROOT.resolve("docs/" + name));
  }

  @Test
  void everyTableIsListedWithWhatItHolds() {
    for (Report<?> report :
        List.of(
            Reports.ANALYZE, Reports.SIMULATE, Reports.ENSEMBLE, Reports.PREDICT, Reports.INVERT)) {
      Map<String, String> described = DataPackage.tables(report.command());
      assertThat(report.tables().stream().map(ResultTable::name))
          .containsExactlyInAnyOrderElementsOf(described.keySet());
      String section = page("tables.md").split("## " + report.command() + "\n")[1].split("## ")[0];
      assertThat(section.lines().filter(line -> line.startsWith("| `")))
          .containsExactlyElementsOf(
              described.entrySet().stream()
                  .map(each -> "| `" + each.getKey() + ".csv` | " + each.getValue() + " |")
                  .toList());
    }
  }

  /** The keys of all records that a type leads to. */
  private static void addKeys(JavaType type, Set<JavaType> seen, Set<String> keys) {
    if (!seen.add(type)) {
      return;
    }
    type.getBindings().getTypeParameters().forEach(each -> addKeys(each, seen, keys));
    BeanDescription bean = NAMES.getSerializationConfig().introspect(type);
    if (type.isRecordType()
        && !type.hasRawClass(Interval.class)
        && bean.findJsonValueAccessor() == null) {
      for (BeanPropertyDefinition each : bean.findProperties()) {
        if (each.couldSerialize()) {
          if (!each.getAccessor().hasAnnotation(JsonUnwrapped.class)) {
            keys.add(each.getName());
          }
          addKeys(each.getAccessor().getType(), seen, keys);
        }
      }
    }
  }

  @Test
  void everyKeyOfTheResultsIsListed() {
    Set<String> keys = new TreeSet<>();
    Set<JavaType> seen = new HashSet<>();
    Stream.of(
            Document.class,
            AnalyzeResults.class,
            SimulateResults.class,
            EnsembleResults.class,
            PredictResults.class,
            InvertResults.class)
        .forEach(root -> addKeys(NAMES.constructType(root), seen, keys));
    assertThat(keys).hasSizeGreaterThan(200).contains("interval_68", "overlay_ratios");
    Stream.of("results.md", "results-analyze.md", "results-simulated.md")
        .flatMap(name -> Pattern.compile("`[^`\n]+`").matcher(page(name)).results())
        .forEach(code -> keys.removeAll(List.of(code.group().split("\\W+"))));
    assertThat(keys).isEmpty();
  }

  @Test
  void everyLinkLeadsToAPageAndAHeading() {
    List<Path> pages = new ArrayList<>(Cli.files(Cli.ROOT.resolve("docs"), ".md"));
    pages.add(Cli.ROOT.resolve("README.md"));
    for (Path page : pages) {
      Matcher link = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)").matcher(Cli.read(page));
      while (link.find()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as("%s in %s", link.group(), page).exists();
        if (!link.group(2).isEmpty()) {
          assertThat(
                  Cli.read(target)
                      .lines()
                      .filter(line -> line.startsWith("#"))
                      .map(
                          line ->
                              line.replaceFirst("#+ ", "")
                                  .toLowerCase(Locale.ROOT)
                                  .replaceAll("[^\\p{L}\\d _-]", "")
                                  .replace(' ', '-')))
              .as("%s in %s", link.group(), page)
              .contains(link.group(2));
        }
      }
    }
  }
}
