package org.wimpscope.jobs.format.delimited;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.text.Packing;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** HEPData's CSV has a block for each dependent variable, with its qualifiers in comments above. */
public final class HepDataBlocks {
  private static final int MAX_BYTES = 16 << 20;

  /** The lines [first, end), and the names that the block could go by. */
  private record Block(int first, int end, List<String> names) {}

  private HepDataBlocks() {}

  /**
   * One block, with all other lines blank so that each keeps its number; null unless the file has
   * several. Without a dataset, a column that the study names may show which; the first serves to
   * show titles.
   */
  public static @Nullable Packing of(
      Storage storage, DataFile file, String head, List<Column> wanted, @Nullable String dataset)
      throws IOException {
    if (!head.replaceFirst("^\357\273\277", "").startsWith("#: ") || file.length() > MAX_BYTES) {
      return null;
    }
    byte[] bytes = storage.read(file.path(), MAX_BYTES);
    List<String> lines = Texts.decode(bytes).replace("\ufeff", "").lines().toList();
    List<Block> blocks = blocks(lines);
    if (blocks.size() < 2) {
      return null;
    }
    Map<String, Block> byName = new LinkedHashMap<>();
    for (Block block : blocks) {
      List<String> own =
          block.names.stream()
              .filter(
                  name -> blocks.stream().filter(each -> each.names.contains(name)).count() == 1)
              .toList();
      byName.put(
          dataset != null && own.contains(dataset)
              ? dataset
              : own.stream().findFirst().orElse(block.names.get(0)),
          block);
    }
    List<String> meant =
        byName.keySet().stream()
            .filter(
                name ->
                    wanted.isEmpty()
                        || wanted.stream()
                            .map(Column::chosen)
                            .anyMatch(choice -> choice != null && choice.name().equals(name)))
            .limit(wanted.isEmpty() ? 1 : 2)
            .toList();
    String name =
        Choices.one(
            file.path(),
            "block",
            dataset == null && meant.size() == 1 ? meant : byName.keySet(),
            dataset);
    Block chosen = requireNonNull(byName.get(name));
    byte[] text =
        ("\n".repeat(chosen.first)
                + String.join("\n", lines.subList(chosen.first, chosen.end))
                + "\n")
            .getBytes(StandardCharsets.UTF_8);
    return new Packing(
        "HEPData's block " + InputException.quote(name), () -> new ByteArrayInputStream(text));
  }

  /** A block goes by the title of its value, by a qualifier, or by its number from 1. */
  private static List<Block> blocks(List<String> lines) {
    Splitter splitter = new Splitter(Conventions.Delimiter.COMMA);
    Function<String, List<String>> cells =
        line -> splitter.cells(line.getBytes(StandardCharsets.UTF_8));
    List<Block> blocks = new ArrayList<>();
    List<String> qualifiers = new ArrayList<>();
    for (int at = 0; at < lines.size(); ) {
      int first = at++;
      List<String> titles = cells.apply(lines.get(first));
      if (lines.get(first).startsWith("#")
          && titles.size() > 1
          && !titles.get(0).matches("#: \\w+:.*|#: keyword.*")) {
        qualifiers.add(titles.get(titles.size() - 1));
      } else if (isRow(lines.get(first))) {
        at =
            IntStream.range(at, lines.size())
                .filter(i -> !isRow(lines.get(i)))
                .findFirst()
                .orElse(lines.size());
        if (!blocks.isEmpty() && Dialect.isValue(titles.get(0))) {
          // Rows without a header go on with the block above.
          Block above = blocks.remove(blocks.size() - 1);
          blocks.add(new Block(above.first, at, above.names));
          continue;
        }
        int value =
            IntStream.range(0, titles.size())
                    .filter(i -> titles.get(i).endsWith(" HIGH"))
                    .max()
                    .orElse(0)
                + 1;
        blocks.add(
            new Block(
                first,
                at,
                Stream.of(
                        titles.stream().skip(value).limit(1),
                        qualifiers.stream(),
                        Stream.of(Integer.toString(blocks.size() + 1)))
                    .flatMap(each -> each)
                    .toList()));
        qualifiers.clear();
      }
    }
    return blocks;
  }

  private static boolean isRow(String line) {
    return !line.startsWith("#") && !line.replace(',', ' ').isBlank();
  }
}
