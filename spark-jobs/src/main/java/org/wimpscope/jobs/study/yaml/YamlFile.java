package org.wimpscope.jobs.study.yaml;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Texts;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** YAML as a tree of fields. No objects are constructed from it, and aliases cannot blow it up. */
public final class YamlFile {
  static final int MAX_BYTES = 1 << 20;
  static final int MAX_DEPTH = 16;
  static final int MAX_VALUES = 200_000;

  private final String file;
  private final Field.Home home;
  private final boolean isArgument;
  private int values;

  private YamlFile(Field.Home home, boolean isArgument) {
    this.isArgument = isArgument;
    this.home = home;
    file = home.file();
  }

  public static Field read(Storage storage, String file) {
    byte[] bytes;
    try {
      bytes = storage.read(storage.file(file).path(), MAX_BYTES + 1);
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
    if (bytes.length > MAX_BYTES) {
      throw InputException.in(
          file, "is larger than the limit of " + MAX_BYTES + " bytes for a study file");
    }
    boolean wide = bytes.length >= 2 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
    String text = wide ? new String(bytes, StandardCharsets.UTF_16) : Texts.decode(bytes);
    YamlFile yaml = new YamlFile(new Field.Home(file, storage, new Usage()), false);
    Node root = yaml.compose(text);
    if (!(root instanceof MappingNode)) {
      throw InputException.at(
          file, 1, "a study file must hold keys and values, such as `detectors:`");
    }
    return yaml.convert(root, "", 1, 0);
  }

  /** A value from the command line, for a place in a study. */
  static Field argument(Field.Home home, String path, String text) {
    YamlFile yaml = new YamlFile(home, true);
    Node node = yaml.compose(text);
    if (node == null) {
      throw InputException.at(
          home.file(), InputException.SET_BY_OPTION, path + ": has no value; null would remove it");
    }
    return yaml.convert(node, path, InputException.SET_BY_OPTION, 0);
  }

  private @Nullable Node compose(String text) {
    LoaderOptions limits = new LoaderOptions();
    limits.setNestingDepthLimit(MAX_DEPTH);
    limits.setMaxAliasesForCollections(MAX_VALUES);
    try {
      return new Yaml(limits).compose(new StringReader(text));
    } catch (MarkedYAMLException e) {
      throw InputException.at(
          file,
          lineOf(e.getProblemMark()),
          "not valid YAML: " + String.valueOf(e.getProblem()).replaceAll("\\p{Cc}", "?"));
    } catch (YAMLException | IllegalArgumentException e) {
      throw InputException.in(
          file, "not valid YAML: " + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private Field convert(Node node, String path, int line, int depth) {
    if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
      throw InputException.at(
          file,
          line,
          "exceeds the limit of " + MAX_DEPTH + " levels of nesting or " + MAX_VALUES + " values");
    }
    if (node instanceof ScalarNode scalar) {
      // Without quotes YAML takes != for a tag, and the cut would turn into its opposite.
      if (scalar.getTag().startsWith("!=")) {
        return new Field(home, line, path, scalar.getTag().getValue() + " " + scalar.getValue());
      }
      return new Field(
          home, line, path, scalar.getTag().equals(Tag.NULL) ? null : scalar.getValue());
    }
    if (node instanceof SequenceNode sequence) {
      List<Field> items = new ArrayList<>();
      for (Node item : sequence.getValue()) {
        items.add(convert(item, path + "[" + (items.size() + 1) + "]", lineOf(item), depth + 1));
      }
      return new Field(home, line, path, items);
    }
    Map<String, Field> entries = new LinkedHashMap<>();
    Map<String, Field> merged = new LinkedHashMap<>();
    for (NodeTuple entry : ((MappingNode) node).getValue()) {
      int keyLine = lineOf(entry.getKeyNode());
      if (!(entry.getKeyNode() instanceof ScalarNode key)) {
        throw InputException.at(file, keyLine, "a key must be plain text");
      }
      if (key.getTag().equals(Tag.MERGE)) {
        List<Node> sources =
            entry.getValueNode() instanceof SequenceNode many
                ? many.getValue()
                : List.of(entry.getValueNode());
        sources.forEach(
            source ->
                convert(source, path, keyLine, depth + 1).entries().forEach(merged::putIfAbsent));
      } else {
        String name = key.getValue();
        if (entries.put(
                name,
                convert(
                    entry.getValueNode(),
                    path.isEmpty() ? name : path + "." + name,
                    keyLine,
                    depth + 1))
            != null) {
          throw InputException.at(
              file, keyLine, "the key " + InputException.quote(name) + " is given twice");
        }
      }
    }
    merged.forEach(entries::putIfAbsent);
    return new Field(home, line, path, entries);
  }

  private int lineOf(Node node) {
    return lineOf(node.getStartMark());
  }

  private int lineOf(@Nullable Mark mark) {
    return isArgument ? InputException.SET_BY_OPTION : mark == null ? 1 : mark.getLine() + 1;
  }
}
