package org.wimpscope.jobs.command;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.results.Digest;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;

/** Writes the results of `analyze` as a submission to HEPData. */
public final class HepDataExport {
  /** HEPData's schema allows names of 64 letters. */
  private static final int MAX_NAME = 58;

  private HepDataExport() {}

  /** From an output folder or its results.json. Gives the warnings of the analysis. */
  public static List<String> run(Storage storage, String source, String folder, PrintWriter out) {
    JsonNode results = Digest.parts(storage, source, HepDataTables.READ);
    if (!results.path("command").asText().equals("analyze")) {
      throw InputException.in(
          source,
          "holds results of "
              + InputException.quote(results.path("command").asText())
              + "; HEPData takes those of analyze");
    }
    List<HepDataTable> tables = HepDataTables.of(results);
    if (tables.isEmpty()) {
      throw InputException.in(source, "has no limit, spectrum or amplitude to export");
    }
    storage.makeFolder(folder);
    DumperOptions style = new DumperOptions();
    style.setDereferenceAliases(true);
    Yaml yaml = new Yaml(new SignedExponents(style), style);
    List<Map<String, Object>> entries =
        new ArrayList<>(List.of(Map.of("comment", comment(results))));
    Set<String> names = new HashSet<>();
    for (HepDataTable table : tables) {
      String file = "table-" + entries.size() + ".yaml";
      // HEPData puts a table's name into its address.
      String name = StringUtils.left(table.name.replaceAll("[/\\\\\\p{Cntrl}]", " "), MAX_NAME);
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("name", names.add(name) ? name : name + " " + entries.size());
      entry.put("description", table.description);
      entry.put(
          "keywords",
          List.of(keyword("observables", table.observable), keyword("phrases", "Dark Matter")));
      entry.put("data_file", file);
      entries.add(entry);
      storage.write(Storage.resolve(folder, file), yaml.dump(table.content()));
    }
    storage.write(Storage.resolve(folder, "submission.yaml"), yaml.dumpAll(entries.iterator()));
    out.println(
        "Wrote submission.yaml and "
            + Rounding.count(tables.size(), "table")
            + " to "
            + Storage.display(folder)
            + ". Zip those files, and upload them to HEPData.");
    // HEPData refuses a submission with a file that it does not name.
    Set<String> own =
        Stream.concat(
                Stream.of("submission.yaml"),
                entries.stream().map(each -> String.valueOf(each.get("data_file"))))
            .collect(Collectors.toSet());
    List<String> warnings = new ArrayList<>();
    if (!storage.list(folder).stream().allMatch(each -> own.contains(each.getPath().getName()))) {
      warnings.add(
          Storage.display(folder) + " holds other files too; leave them out of the upload");
    }
    results.path("warnings").forEach(each -> warnings.add(each.asText()));
    return warnings;
  }

  /** Python's reader takes 1.0E7 for text, and only 1.0E+7 for a number. */
  private static final class SignedExponents extends Representer {
    SignedExponents(DumperOptions style) {
      super(style);
      representers.put(
          Double.class,
          value -> representScalar(Tag.FLOAT, value.toString().replaceFirst("E(?=\\d)", "E+")));
    }
  }

  private static Map<String, Object> keyword(String name, String value) {
    return new TreeMap<>(Map.of("name", name, "values", List.of(value)));
  }

  private static String comment(JsonNode results) {
    return "Results of Wimpscope "
        + results.at("/run/version").asText()
        + "."
        + (results.has("verdict")
            ? " The verdict is "
                + results.at("/verdict/state").asText()
                + ": "
                + results.at("/verdict/reason").asText()
                + "."
            : "");
  }
}
