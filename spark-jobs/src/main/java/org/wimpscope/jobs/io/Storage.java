package org.wimpscope.jobs.io;

import static java.util.Objects.requireNonNullElse;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.jspecify.annotations.Nullable;

/** All file access. It carries the driver's Hadoop settings, so it works in tasks as well. */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String SPARK_PREFIX = "spark.hadoop.";
  private static final Pattern URI_START = Pattern.compile("^[a-zA-Z][a-zA-Z0-9+.-]*:/");

  /** The start of a file that is still being written. */
  public static final String TEMPORARY = ".wimpscope-tmp-";

  /** File systems that rename a file atomically. The others publish a file when it is closed. */
  private static final Set<String> RENAMING =
      Set.of("file", "hdfs", "viewfs", "webhdfs", "swebhdfs");

  /** Writes a file's content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Hadoop's local file system would write a checksum file and start `chmod` for each file. */
  private static final class PlainLocal extends RawLocalFileSystem {
    @Override
    public void setPermission(Path path, FsPermission permission) {
      // The process's umask has set them.
    }
  }

  private final HashMap<String, String> settings = new HashMap<>();
  private transient @Nullable Configuration configuration;
  private transient @Nullable FileSystem local;

  public Storage(Configuration hadoop) {
    hadoop.forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
  }

  /** With the settings on the class path and those that spark-submit passes as spark.hadoop.*. */
  public static Storage fromEnvironment() {
    Configuration hadoop = new Configuration();
    for (String key : System.getProperties().stringPropertyNames()) {
      if (key.startsWith(SPARK_PREFIX)) {
        hadoop.set(key.substring(SPARK_PREFIX.length()), System.getProperty(key));
      }
    }
    return new Storage(hadoop);
  }

  /** A name as users know it. */
  public static String display(String path) {
    return path.startsWith("file:") ? path.substring("file:".length()) : path;
  }

  /** A name relative to a folder, unless it is absolute or a URI. */
  public static String resolve(String folder, String name) {
    return new Path(new Path(folder), toPath(name)).toString();
  }

  public static String parent(String path) {
    return requireNonNullElse(new Path(path).getParent(), new Path(path)).toString();
  }

  private static Path toPath(String name) {
    try {
      return URI_START.matcher(name).find() ? new Path(name) : new Path(null, null, name);
    } catch (IllegalArgumentException e) {
      throw new InputException(InputException.quote(name) + " is not a usable path", e);
    }
  }

  /** The full name of a path from the command line. */
  public String qualify(String name) {
    try {
      Path path = toPath(name);
      return fileSystem(path.toString()).makeQualified(path).toString();
    } catch (IOException | IllegalArgumentException e) {
      throw InputException.unreadable(name, e);
    }
  }

  public synchronized Configuration configuration() {
    if (configuration == null) {
      configuration = new Configuration(false);
      settings.forEach(configuration::set);
    }
    return configuration;
  }

  public synchronized FileSystem fileSystem(String path) throws IOException {
    String scheme = new Path(path).toUri().getScheme();
    if (!"file"
        .equals(scheme == null ? FileSystem.getDefaultUri(configuration()).getScheme() : scheme)) {
      return new Path(path).getFileSystem(configuration());
    }
    if (local == null) {
      local = new PlainLocal();
      local.initialize(URI.create("file:///"), configuration());
    }
    return local;
  }

  public FSDataInputStream open(String path) throws IOException {
    return fileSystem(path).open(new Path(path));
  }

  /** Null if there is nothing of that name. */
  public @Nullable FileStatus status(String path) {
    try {
      return fileSystem(path).getFileStatus(new Path(path));
    } catch (FileNotFoundException absent) {
      return null;
    } catch (IOException | IllegalArgumentException e) {
      throw InputException.unreadable(path, e);
    }
  }

  /** One file that must exist. */
  public DataFile file(String path) {
    FileStatus status = status(path);
    if (status == null || status.isDirectory()) {
      throw InputException.in(path, status == null ? "no such file" : "is a folder, not a file");
    }
    return DataFile.of(status);
  }

  /** A folder's entries by name; none if it does not exist. */
  public List<FileStatus> list(String folder) {
    try {
      return Arrays.stream(fileSystem(folder).listStatus(new Path(folder)))
          .sorted(Comparator.comparing(status -> status.getPath().getName()))
          .toList();
    } catch (FileNotFoundException absent) {
      return List.of();
    } catch (IOException e) {
      throw InputException.unreadable(folder, e);
    }
  }

  public byte[] read(String path, int limit) throws IOException {
    try (InputStream in = open(path)) {
      return in.readNBytes(limit);
    }
  }

  /** Makes a folder for output, so that a bad place is refused before any work is done. */
  public void makeFolder(String folder) {
    try {
      if (!fileSystem(folder).mkdirs(new Path(folder))) {
        throw InputException.in(folder, "cannot be made a folder");
      }
    } catch (IOException e) {
      throw new InputException(display(folder) + ": cannot be made a folder: " + e.getMessage(), e);
    }
  }

  public void write(String path, String text) {
    write(path, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** Writes or replaces a file such that it appears whole or not at all. */
  public void write(String path, Content content) {
    try {
      FileSystem system = fileSystem(path);
      Path target = new Path(path);
      if (!RENAMING.contains(system.getUri().getScheme())) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        content.writeTo(whole);
        try (OutputStream out = system.create(target, true)) {
          whole.writeTo(out);
        }
        return;
      }
      Path temporary = new Path(target.getParent(), TEMPORARY + UUID.randomUUID());
      boolean done = false;
      try {
        try (OutputStream out = new BufferedOutputStream(system.create(temporary, true), 1 << 16)) {
          content.writeTo(out);
        }
        replace(system, temporary, target);
        done = true;
      } finally {
        if (!done) {
          system.delete(temporary, false);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(display(path) + ": cannot be written: " + e.getMessage(), e);
    }
  }

  private void replace(FileSystem system, Path from, Path to) throws IOException {
    if (!(system instanceof PlainLocal)) {
      FileContext.getFileContext(system.getUri(), configuration())
          .rename(from, to, Options.Rename.OVERWRITE);
    } else if (!system.rename(from, to)) {
      throw new IOException("it cannot be replaced");
    }
  }

  /** Removes a file, or a folder with all it holds. */
  public void delete(String path) {
    try {
      fileSystem(path).delete(new Path(path), true);
    } catch (IOException e) {
      throw new UncheckedIOException(display(path) + ": cannot be removed: " + e.getMessage(), e);
    }
  }
}
