package org.wimpscope.jobs.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A zip archive on any file system. */
public final class Zip implements Closeable {
  private final ZipFile archive;
  private final DataFile file;

  @SuppressWarnings(
      "deprecation") // The builder is missing from the Commons Compress of older Sparks.
  public Zip(Storage storage, DataFile file) throws IOException {
    this.file = file;
    FileBytes bytes = new FileBytes(storage, file);
    try {
      archive = new ZipFile(bytes);
    } catch (IOException | RuntimeException e) {
      bytes.close();
      throw new IOException("it is a zip archive that is cut off or damaged", e);
    }
  }

  /** Of its files, without those that only a desktop adds. */
  public List<String> names() {
    return Collections.list(archive.getEntries()).stream()
        .map(ZipArchiveEntry::getName)
        .filter(name -> !name.matches("(?s).*/|__MACOSX/.*|(.*/)?\\.DS_Store"))
        .toList();
  }

  /** Of an entry, unpacked. */
  public long size(String name) {
    return archive.getEntry(name).getSize();
  }

  public boolean has(String name) {
    return archive.getEntry(name) != null;
  }

  /** One file's bytes, which are checked at their end. Closing them also closes something else. */
  public InputStream open(String name, Closeable also) throws IOException {
    ZipArchiveEntry entry = archive.getEntry(name);
    if (entry == null || !archive.canReadEntryData(entry)) {
      throw new IOException(
          "its entry "
              + InputException.quote(name)
              + (entry == null ? " is missing" : " is encrypted, or packed in an unknown way"));
    }
    InputStream checked =
        new CheckedInputStream(archive.getInputStream(entry), new CRC32()) {
          @Override
          public int read(byte[] bytes, int from, int length) throws IOException {
            int read = super.read(bytes, from, length);
            if (read < 0 && getChecksum().getValue() != entry.getCrc()) {
              throw new IOException(
                  "its entry " + InputException.quote(name) + " fails its checksum");
            }
            return read;
          }
        };
    return new Unpacked(checked, file.length(), also);
  }

  @Override
  public void close() throws IOException {
    archive.close();
  }
}
