package org.wimpscope.jobs.io;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;

/** Writes or replaces a file such that it appears whole or not at all. */
final class WholeFile {
  /** File systems that rename a file atomically. The others publish a file when it is closed. */
  private static final Set<String> RENAMING =
      Set.of("file", "hdfs", "viewfs", "webhdfs", "swebhdfs");

  private static final int BUFFER = 1 << 16;

  private WholeFile() {}

  static void write(FileSystem system, Path target, Storage.Content content) throws IOException {
    try {
      if (RENAMING.contains(system.getUri().getScheme())) {
        writeAndRename(system, target, content);
      } else {
        writeAndUpload(system, target, content);
      }
    } catch (FSError fullDisk) {
      throw new IOException(fullDisk);
    }
  }

  private static void writeAndRename(FileSystem system, Path target, Storage.Content content)
      throws IOException {
    Path temporary = new Path(target.getParent(), Storage.TEMPORARY + UUID.randomUUID());
    boolean done = false;
    try {
      try (OutputStream out = new BufferedOutputStream(system.create(temporary, true), BUFFER)) {
        content.writeTo(out);
      }
      if (system instanceof LocalDisk disk) {
        // The old file's checksums would condemn the new one.
        disk.checksumsOf(target).delete();
        // Hadoop's rename would fall back to a copy, which a reader could see half done.
        if (!disk.pathToFile(temporary).renameTo(disk.pathToFile(target))) {
          throw new IOException("it cannot be replaced");
        }
      } else {
        FileContext.getFileContext(system.getUri(), system.getConf())
            .rename(temporary, target, Options.Rename.OVERWRITE);
      }
      done = true;
    } finally {
      if (!done) {
        system.delete(temporary, false);
      }
    }
  }

  /**
   * The content is made on the local disk first, so that a failure in making it uploads nothing.
   */
  private static void writeAndUpload(FileSystem system, Path target, Storage.Content content)
      throws IOException {
    File local = File.createTempFile("wimpscope", ".upload");
    try {
      try (OutputStream out = new BufferedOutputStream(new FileOutputStream(local), BUFFER)) {
        content.writeTo(out);
      }
      try (InputStream in = new FileInputStream(local)) {
        upload(in, system.create(target, true));
      }
    } finally {
      local.delete();
    }
  }

  /**
   * Closing a stream that failed, as in a speculative task that is killed, would publish a part.
   */
  private static void upload(InputStream in, FSDataOutputStream out) throws IOException {
    try {
      in.transferTo(out);
    } catch (IOException | RuntimeException e) {
      if (out.hasCapability("fs.capability.outputstream.abortable")) {
        out.abort();
      }
      throw e;
    }
    out.close();
  }
}
