package org.wimpscope.jobs.io;

import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A folder whose log says which of its files count. Read as loose files, rows would count twice.
 */
public record ManagedTable(Kind kind, String folder) {
  /** The kinds, each known by an entry of its folder. */
  public enum Kind {
    DELTA("a Delta table", "_delta_log", "delta"),
    ICEBERG("an Iceberg table", "metadata", "iceberg"),
    HUDI("a Hudi table", ".hoodie", "hudi"),
    STREAM("the output of a Spark stream", "_spark_metadata", "parquet");

    private final String words;
    private final String marker;
    private final String format;

    Kind(String words, String marker, String format) {
      this.words = words;
      this.marker = marker;
      this.format = format;
    }
  }

  private static final Pattern ICEBERG_LOG = Pattern.compile(".*\\.metadata\\.json(\\.gz)?");

  /**
   * The table that a folder is, or null. The test says whether the folder has an entry of a name.
   */
  static @Nullable ManagedTable at(Storage storage, String folder, Predicate<String> has) {
    for (Kind kind : Kind.values()) {
      if (has.test(kind.marker)
          && (kind != Kind.ICEBERG
              || storage.list(Storage.resolve(folder, kind.marker)).stream()
                  .anyMatch(file -> ICEBERG_LOG.matcher(file.getPath().getName()).matches()))) {
        return new ManagedTable(kind, folder);
      }
    }
    return null;
  }

  /** The same without a listing. What the user may not look at is taken for no table. */
  static @Nullable ManagedTable at(Storage storage, String folder) {
    try {
      return at(storage, folder, name -> storage.status(Storage.resolve(folder, name)) != null);
    } catch (InputException forbidden) {
      return null;
    }
  }

  /** The data source that reads it. */
  public String format() {
    return kind.format;
  }

  /** Any of Spark's own file formats heeds a stream's log. */
  public boolean isReadBy(String format) {
    return kind == Kind.STREAM || format.toLowerCase(Locale.ROOT).contains(kind.format);
  }

  public InputException refusal() {
    return InputException.in(
        folder,
        "is "
            + kind.words
            + ", whose files cannot be read as they lie, since its log says which of them count."
            + " Name it under `events` as {path: "
            + Storage.display(folder)
            + ", format: "
            + kind.format
            + "}"
            + (kind == Kind.STREAM
                ? ", or with the format of its files"
                : ", and give the jars of its Spark connector with --jars"));
  }
}
