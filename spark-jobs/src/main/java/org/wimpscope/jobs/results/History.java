package org.wimpscope.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;

/**
 * A run beside those that wrote to its folder before.
 *
 * @param changes against the results that stood there; null if none did
 * @param runs the headline numbers of each, and last of this one
 */
public record History(@Nullable Changes changes, List<JsonNode> runs) {
  /** The name of its table. */
  public static final String TABLE = "history";

  /** Where the last results lie while the next are published, and after a kill at that time. */
  public static final String RESULTS_ASIDE = ".previous-results.json";

  /** Where the table lies while the folder holds the results of another command. */
  public static final String TABLE_ASIDE = ".previous-history";

  /** Enough for a run every minute of a year. */
  private static final int MAX_BYTES = 128 << 20;

  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

  /** What cannot be read earns a warning, and stops nothing. */
  public static History of(Storage storage, String folder, Digest now, Consumer<String> warn) {
    Digest old = standing(storage, folder, now.command(), warn);
    List<JsonNode> runs = earlier(storage, folder, warn);
    // Earlier releases kept no table.
    if (old != null
        && runs.stream().noneMatch(row -> row.path("started").asText().equals(old.started()))) {
      runs.add(old.row());
    }
    runs.add(now.row());
    return new History(old == null ? null : Changes.between(old, now), runs);
  }

  private static String orAside(Storage storage, String folder, String name, String aside) {
    String file = Storage.resolve(folder, name);
    return storage.status(file) != null ? file : Storage.resolve(folder, aside);
  }

  /** That of the results in a folder; empty if there are none, or if they cannot be read. */
  public static String command(Storage storage, String folder) {
    try {
      return Digest.read(storage, orAside(storage, folder, "results.json", RESULTS_ASIDE))
          .command();
    } catch (InputException none) {
      return "";
    }
  }

  private static @Nullable Digest standing(
      Storage storage, String folder, String command, Consumer<String> warn) {
    String file = orAside(storage, folder, "results.json", RESULTS_ASIDE);
    try {
      Digest old = storage.status(file) == null ? null : Digest.read(storage, file);
      return old != null && old.command().equals(command) ? old : null;
    } catch (InputException damaged) {
      warn.accept("this run is compared with no other, since " + damaged.getMessage());
      return null;
    }
  }

  private static List<JsonNode> earlier(Storage storage, String folder, Consumer<String> warn) {
    String file = orAside(storage, folder, TABLE + ".csv", TABLE_ASIDE);
    byte[] bytes;
    try {
      bytes = storage.status(file) == null ? new byte[0] : storage.read(file, MAX_BYTES);
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
    List<String> lines =
        new String(bytes, StandardCharsets.UTF_8)
            .replace("\uFEFF", "")
            .lines()
            .filter(line -> !line.isBlank())
            .toList();
    List<JsonNode> runs = new ArrayList<>();
    lines.stream()
        .skip(1)
        .forEach(
            line -> row(lines.get(0).split(",", -1), line.split(",", -1)).ifPresent(runs::add));
    if (!lines.isEmpty()
        && (runs.size() + 1 < lines.size() || !lines.get(0).startsWith("started,"))) {
      String copy =
          Storage.resolve(
              folder, TABLE + "-" + Integer.toHexString(Arrays.hashCode(bytes)) + ".txt");
      storage.write(copy, out -> out.write(bytes));
      warn.accept(
          Storage.display(file)
              + " has lines that no run wrote; it was kept as "
              + Storage.display(copy));
    }
    return runs;
  }

  private static Optional<JsonNode> row(String[] titles, String[] cells) {
    if (cells.length != titles.length || String.join("", cells).contains("\"")) {
      return Optional.empty();
    }
    ObjectNode row = JsonNodeFactory.instance.objectNode();
    for (int c = 0; c < cells.length; c++) {
      if (NUMBER.matcher(cells[c]).matches()) {
        row.set(titles[c], Json.parse(cells[c]));
      } else if (!cells[c].isEmpty()) {
        row.put(titles[c], cells[c]);
      }
    }
    return Optional.<JsonNode>of(row).filter(each -> Double.isFinite(day(each)));
  }

  /** When a run started, in days since 1970; NaN if its row does not say. */
  public static double day(JsonNode run) {
    try {
      return Times.days(Times.of(Instant.parse(run.path("started").asText())));
    } catch (DateTimeParseException other) {
      return Double.NaN;
    }
  }
}
