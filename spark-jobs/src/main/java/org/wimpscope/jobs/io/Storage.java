package org.wimpscope.jobs.io;

import static java.util.Objects.requireNonNullElse;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** All file access. It carries the driver's Hadoop settings, so it works in tasks as well. */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1;

  private static final Pattern URI_START = Pattern.compile("^[a-zA-Z][a-zA-Z0-9+.-]*:/");

  /** The start of a file that is still being written. */
  public static final String TEMPORARY = ".wimpscope-tmp-";

  /** Writes a file's content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private final Shipped shipped = Shipped.fromSubmit();
  private final HashMap<String, String> settings = new HashMap<>();
  private transient @Nullable Configuration configuration;
  private transient @Nullable FileSystem local;

  public Storage(Configuration hadoop) {
    hadoop.forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
  }

  /** A name as users know it. */
  public static String display(String path) {
    return path.startsWith("file:") ? path.substring("file:".length()) : Secrets.hide(path);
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
      if (name.equals("~") || name.startsWith("~/")) {
        return new Path(
            "file",
            null,
            requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"))
                + name.substring(1));
      }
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

  /** The same for a file to read, which spark-submit may have shipped. */
  public String qualifyInput(String name) {
    return qualify(requireNonNullElse(shipped.find(name), name));
  }

  /**
   * The full name of what a study file names. A study that was shipped has left its folder behind,
   * so what does not lie beside it is looked for on the default file system.
   */
  public String namedBy(String studyFile, String name) {
    String beside = resolve(parent(studyFile), name);
    String own = new Path(studyFile).getName();
    if (shipped.find(own) == null || !qualifyInput(own).equals(studyFile)) {
      return beside;
    }
    boolean liesBeside =
        !toPath(name).isAbsolute()
            && status(
                    resolve(
                        parent(studyFile),
                        name.replaceFirst("^((\\.\\.?/)*[^/]*).*", "$1")
                            .replaceFirst(".*[*?\\[{].*", own)))
                != null;
    return liesBeside ? beside : qualifyInput(name);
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
      local = new LocalDisk(configuration(), shipped);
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
      throw new InputException(
          display(folder)
              + ": cannot be made a folder: "
              + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
          e);
    }
  }

  /** Refuses a folder that takes no files, such as a read-only one. */
  public void tryWriting(String folder) {
    String probe = resolve(folder, TEMPORARY + UUID.randomUUID());
    try {
      fileSystem(folder).create(new Path(probe), true).close();
    } catch (IOException e) {
      throw new OutputException(folder, "written to", e);
    }
    delete(probe);
  }

  public void write(String path, String text) {
    write(path, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** Writes or replaces a file such that it appears whole or not at all. */
  public void write(String path, Content content) {
    try (WholeFile file = prepare(path, content)) {
      file.publish();
    }
  }

  /** The same in two steps, so that several files can be published together. */
  public WholeFile prepare(String path, Content content) {
    try {
      WholeFile file = new WholeFile(fileSystem(path), new Path(path));
      boolean isFilled = false;
      try {
        file.fill(content);
        isFilled = true;
        return file;
      } finally {
        if (!isFilled) {
          file.close();
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw new OutputException(path, "written", e);
    }
  }

  /** Gives a file another name, if it is still there. */
  public void move(String path, String other) {
    try {
      if (status(path) != null) {
        delete(other);
        fileSystem(path).rename(new Path(path), new Path(other));
      }
    } catch (FileNotFoundException movedByAnotherRun) {
      return;
    } catch (IOException e) {
      throw new OutputException(path, "moved", e);
    }
  }

  /** Removes a file, or a folder with all it holds. */
  public void delete(String path) {
    try {
      fileSystem(path).delete(new Path(path), true);
    } catch (IOException e) {
      throw new OutputException(path, "removed", e);
    }
  }
}
