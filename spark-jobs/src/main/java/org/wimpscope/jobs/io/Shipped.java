package org.wimpscope.jobs.io;

import java.io.File;
import java.io.Serializable;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The files that spark-submit ships with --files. On YARN and Kubernetes, the driver and each
 * executor find a copy in their own working folder.
 *
 * @param sources where each came from, by the name of its copy
 * @param driverFolder the driver's working folder
 */
record Shipped(Map<String, String> sources, String driverFolder) implements Serializable {
  static Shipped fromSubmit() {
    Map<String, String> sources = new HashMap<>();
    for (String key : List.of("spark.files", "spark.yarn.dist.files")) {
      for (String entry : System.getProperty(key, "").split(",", -1)) {
        String source = entry.replaceFirst("#.*", "");
        String name = entry.replaceFirst(".*[#/]", "");
        if (!name.isEmpty()) {
          sources.put(URI.create("/" + name.replace(" ", "%20")).getPath().substring(1), source);
        }
      }
    }
    return new Shipped(sources, new File("").getAbsolutePath());
  }

  /** The full name under which the driver finds a shipped file; null for any other name. */
  @Nullable String find(String name) {
    String plain = name.replaceFirst("^\\./", "");
    String source = sources.get(plain);
    File copy = new File(driverFolder, plain);
    if (source == null || !copy.exists()) {
      return source == null ? null : new org.apache.hadoop.fs.Path(URI.create(source)).toString();
    }
    return "file:" + copy;
  }

  /** This process's copy of a file, if the name is that of the driver's. */
  File here(File file) {
    return sources.containsKey(file.getName())
            && driverFolder.equals(file.getParent())
            && !file.exists()
        ? new File(file.getName()).getAbsoluteFile()
        : file;
  }
}
