package org.wimpscope.jobs.store;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Texts;

/**
 * A folder of entries, each a checksummed file named by the hash of its key. An entry is complete
 * in itself and is replaced whole, so no run needs a lock and none can leave the store half
 * changed.
 *
 * @param run a random name for the run that opened it, with which it signs its entries
 */
public record Store(Storage storage, String folder, String run) implements Serializable {
  public static final int FORMAT = 1;

  private static final String MAGIC = "WIMPSTOR";
  private static final String MARKER = "wimpscope store format ";
  private static final String SUFFIX = ".entry";
  private static final int HEADER_BYTES = MAGIC.length() + Integer.BYTES;

  /** A temporary file of this age belongs to no running job. */
  private static final Duration ABANDONED = Duration.ofDays(1);

  /** The kinds of entry, each in its own folder. */
  public enum Shelf {
    PARTS,
    EXPERIMENTS,
    TOYS
  }

  /** Reads an entry's content. */
  @FunctionalInterface
  public interface Decoder<T> {
    T read(DataInput in) throws IOException;
  }

  /** Writes an entry's content. */
  @FunctionalInterface
  public interface Encoder {
    void write(DataOutput out) throws IOException;
  }

  /**
   * An entry's content.
   *
   * @param isOfThisRun true if another attempt at the same task wrote it, so that it is not reused
   */
  public record Loaded<T>(T content, boolean isOfThisRun) {}

  /** Makes the store if it is new, and refuses one of a later format. */
  public static Store open(Storage storage, String folder) {
    storage.makeFolder(folder);
    String marker = Storage.resolve(folder, "FORMAT");
    String text = "";
    if (storage.status(marker) != null) {
      try {
        text = new String(storage.read(marker, 100), StandardCharsets.US_ASCII).strip();
      } catch (IOException e) {
        throw InputException.unreadable(marker, e);
      }
    }
    if (text.matches(MARKER + "\\d{1,9}")) {
      checkFormat(folder, Integer.parseInt(text.substring(MARKER.length())));
    } else {
      // Every entry states its format too, so a lost marker loses nothing.
      storage.write(marker, MARKER + FORMAT + "\n");
    }
    return new Store(storage, folder, UUID.randomUUID().toString());
  }

  private static void checkFormat(String path, int format) {
    if (format > FORMAT) {
      throw InputException.in(
          path,
          "is in store format "
              + format
              + ", but this Wimpscope knows formats up to "
              + FORMAT
              + "; use a newer release, or another store");
    }
  }

  public static String hash(String text) {
    return hash(text.getBytes(StandardCharsets.UTF_8));
  }

  public static String hash(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }

  private String shelfFolder(Shelf shelf) {
    return Storage.resolve(folder, shelf.name().toLowerCase(Locale.ROOT));
  }

  private String path(Shelf shelf, String key) {
    String name = hash(key);
    return shelfFolder(shelf) + "/" + name.substring(0, 2) + "/" + name + SUFFIX;
  }

  /** Null if there is no such entry, or if it is damaged, which is then reported. */
  public <T> @Nullable Loaded<T> load(
      Shelf shelf, String key, Decoder<T> decoder, Consumer<String> warn) {
    String path = path(shelf, key);
    try {
      byte[] bytes = storage.read(path, Integer.MAX_VALUE);
      int length = bytes.length - Integer.BYTES;
      if (length >= HEADER_BYTES
          && ByteBuffer.wrap(bytes).getInt(length) == checksum(bytes, length)) {
        DataInputStream in =
            new DataInputStream(
                new ByteArrayInputStream(bytes, MAGIC.length(), length - MAGIC.length()));
        checkFormat(path, in.readInt());
        if (Texts.read(in).equals(key)) {
          return new Loaded<>(decoder.read(in), isSigned(bytes, length));
        }
      }
    } catch (FileNotFoundException absent) {
      return null;
    } catch (IOException unreadable) {
      warn.accept(
          "the store's entry "
              + Storage.display(path)
              + " cannot be read, and was worked out again: "
              + unreadable.getMessage());
      return null;
    }
    warn.accept(
        "the store's entry " + Storage.display(path) + " was damaged, and was worked out again");
    return null;
  }

  private boolean isSigned(byte[] bytes, int end) {
    return end >= run.length()
        && run.equals(
            new String(bytes, end - run.length(), run.length(), StandardCharsets.US_ASCII));
  }

  public void save(Shelf shelf, String key, Encoder encoder) {
    storage.write(
        path(shelf, key),
        out -> {
          ByteArrayOutputStream bytes = new ByteArrayOutputStream();
          DataOutputStream data = new DataOutputStream(bytes);
          data.writeBytes(MAGIC);
          data.writeInt(FORMAT);
          Texts.write(key, data);
          encoder.write(data);
          data.writeBytes(run);
          data.writeInt(checksum(bytes.toByteArray(), bytes.size()));
          bytes.writeTo(out);
        });
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  /** Removes a shelf's entries other than those of some keys, and returns their number. */
  public int prune(Shelf shelf, Stream<String> keptKeys) {
    Set<String> kept = keptKeys.map(key -> hash(key) + SUFFIX).collect(Collectors.toSet());
    long abandoned = System.currentTimeMillis() - ABANDONED.toMillis();
    int removed = 0;
    for (FileStatus group : storage.list(shelfFolder(shelf))) {
      for (FileStatus file : storage.list(group.getPath().toString())) {
        String name = file.getPath().getName();
        boolean unused = name.matches("[0-9a-f]{64}\\" + SUFFIX) && !kept.contains(name);
        if (unused
            || (name.startsWith(Storage.TEMPORARY) && file.getModificationTime() < abandoned)) {
          storage.delete(file.getPath().toString());
          removed += unused ? 1 : 0;
        }
      }
    }
    return removed;
  }
}
