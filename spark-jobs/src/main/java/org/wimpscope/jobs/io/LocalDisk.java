package org.wimpscope.jobs.io;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/**
 * The local disk. Hadoop's own class would write a checksum file and start `chmod` for each file,
 * and leave out of a listing whatever it cannot look at.
 */
final class LocalDisk extends RawLocalFileSystem {
  /** The length that a listing gives to an entry which cannot be looked at. */
  static final long BROKEN = -1;

  private final Shipped shipped;
  private final RawLocalFileSystem unchecked = new RawLocalFileSystem();
  private final ChecksumFileSystem checked = new ChecksumFileSystem(unchecked) {};

  LocalDisk(Configuration settings, Shipped shipped) throws IOException {
    this.shipped = shipped;
    initialize(URI.create("file:///"), settings);
    unchecked.initialize(getUri(), settings);
    checked.setConf(settings);
  }

  @Override
  public File pathToFile(Path path) {
    return shipped.here(super.pathToFile(path));
  }

  @Override
  public void setPermission(Path path, FsPermission permission) {
    // The process's umask has set them.
  }

  /** Spark and Hadoop write the checksums of NAME to .NAME.crc. */
  File checksumsOf(Path path) {
    File file = pathToFile(path);
    return new File(file.getParentFile(), "." + file.getName() + ".crc");
  }

  @Override
  public FSDataInputStream open(Path path, int buffer) throws IOException {
    // Hadoop cannot spell the checksum file of a name with a colon, and so writes none.
    return checksumsOf(path).isFile() && !path.getName().contains(":")
        ? checked.open(path, buffer)
        : super.open(path, buffer);
  }

  @Override
  public FileStatus[] listStatus(Path folder) throws IOException {
    File file = pathToFile(folder);
    if (!file.isDirectory()) {
      return super.listStatus(folder);
    }
    String[] names = file.list();
    if (names == null) {
      throw new IOException("the folder cannot be listed (Permission denied)");
    }
    FileStatus[] entries = new FileStatus[names.length];
    for (int i = 0; i < names.length; i++) {
      Path path = new Path(folder, new Path(null, null, names[i]));
      File entry = new File(file, names[i]);
      entries[i] =
          entry.isFile() || entry.isDirectory()
              ? getFileStatus(path)
              : new FileStatus(BROKEN, false, 0, 0, 0, makeQualified(path));
    }
    return entries;
  }
}
