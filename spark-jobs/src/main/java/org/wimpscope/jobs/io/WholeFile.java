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
import org.jspecify.annotations.Nullable;

/**
 * A file that is written aside, and then appears whole or not at all. Closing it removes what was
 * not published.
 */
public final class WholeFile implements AutoCloseable {
  /** File systems that rename a file atomically. The others publish a file when it is closed. */
  private static final Set<String> RENAMING =
      Set.of("file", "hdfs", "viewfs", "webhdfs", "swebhdfs");

  private static final int BUFFER = 1 << 16;

  private final FileSystem system;
  private final Path target;
  private final Path temporary;

  /** On the local disk, if the file system cannot rename: a failure then uploads nothing. */
  private @Nullable File local;

  private boolean isPublished;

  WholeFile(FileSystem system, Path target) {
    this.system = system;
    this.target = target;
    temporary = new Path(target.getParent(), Storage.TEMPORARY + UUID.randomUUID());
  }

  void fill(Storage.Content content) throws IOException {
    File aside =
        RENAMING.contains(system.getUri().getScheme())
            ? null
            : File.createTempFile("wimpscope", ".upload");
    local = aside;
    try (OutputStream out =
        new BufferedOutputStream(
            aside == null ? system.create(temporary, true) : new FileOutputStream(aside), BUFFER)) {
      content.writeTo(out);
    } catch (FSError fullDisk) {
      throw new IOException(fullDisk);
    }
  }

  /** Puts it in the place of any file of its name. */
  public void publish() {
    try {
      if (local != null) {
        try (InputStream in = new FileInputStream(local)) {
          upload(in, system.create(target, true));
        }
      } else if (system instanceof LocalDisk disk) {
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
      isPublished = true;
    } catch (IOException e) {
      throw new OutputException(target.toString(), "written", e);
    }
  }

  @Override
  public void close() {
    try {
      if (local != null) {
        local.delete();
      } else if (!isPublished) {
        system.delete(temporary, false);
      }
    } catch (IOException e) {
      throw new OutputException(temporary.toString(), "removed", e);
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
