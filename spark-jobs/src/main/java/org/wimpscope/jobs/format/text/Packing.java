package org.wimpscope.jobs.format.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.Unpacked;
import org.wimpscope.jobs.io.Zip;

/**
 * A wrapping that a text file comes in. Such a file can only be read from its start.
 *
 * @param name for a description
 */
public record Packing(String name, Opener opener) {
  /** In KiB: four times what xz's strongest preset needs. */
  private static final int XZ_MEMORY = 256 << 10;

  private static final int BUFFER = 1 << 16;

  /** Gives the text from its start. */
  @FunctionalInterface
  public interface Opener {
    InputStream open() throws IOException;
  }

  @FunctionalInterface
  private interface Codec {
    InputStream unpack(InputStream packed) throws IOException;
  }

  /**
   * Told by a file's first bytes; null for plain text. The dataset chooses within a zip archive.
   */
  public static @Nullable Packing of(
      Storage storage, DataFile file, String head, @Nullable String dataset) {
    if (head.startsWith("PK\3\4")) {
      return new Packing("zip", () -> unzip(storage, file, dataset));
    }
    if (head.startsWith("\037\213")) {
      return stream(
          "gzip", storage, file, in -> new GzipMembers(new BufferedInputStream(in, BUFFER)));
    }
    if (head.matches("(?s)BZh[1-9](1AY|\027rE).*")) {
      return stream(
          "bzip2",
          storage,
          file,
          in -> new BZip2CompressorInputStream(new BufferedInputStream(in, BUFFER), true));
    }
    if (head.startsWith("\375" + "7zXZ")) {
      return stream(
          "xz",
          storage,
          file,
          in -> new XZCompressorInputStream(new BufferedInputStream(in, BUFFER), true, XZ_MEMORY));
    }
    return head.startsWith("(\265/\375")
        ? stream("zstd", storage, file, ZstdCompressorInputStream::new)
        : null;
  }

  private static Packing stream(String name, Storage storage, DataFile file, Codec codec) {
    return new Packing(
        name,
        () -> {
          InputStream raw = storage.open(file.path());
          try {
            return new Unpacked(codec.unpack(raw), file.length(), raw);
          } catch (IOException | RuntimeException e) {
            raw.close();
            throw e;
          }
        });
  }

  private static InputStream unzip(Storage storage, DataFile file, @Nullable String dataset)
      throws IOException {
    Zip zip = new Zip(storage, file);
    try {
      return zip.open(Choices.one(file.path(), "file", zip.names(), dataset), zip);
    } catch (IOException | RuntimeException e) {
      zip.close();
      throw e;
    }
  }
}
