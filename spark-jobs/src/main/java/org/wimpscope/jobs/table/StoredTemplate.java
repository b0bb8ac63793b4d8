package org.wimpscope.jobs.table;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.FileBytes;

/**
 * A histogram of any number of axes, with the last running fastest.
 *
 * @param description its format and its name
 * @param names of the axes; empty where the file gives none
 * @param variances the sums of squared weights; null if the file has none
 */
public record StoredTemplate(
    String description,
    List<String> names,
    List<double[]> edges,
    double[] values,
    double @Nullable [] variances) {
  /** A kind of file that holds some, each under a name. */
  public interface Format {
    /** None if the file has another layout. */
    List<String> names(FileBytes file) throws IOException;

    default boolean holdsOnlyTemplates(FileBytes file) throws IOException {
      return !names(file).isEmpty();
    }

    /** The name may be null if the file holds only one. */
    StoredTemplate read(FileBytes file, String path, @Nullable String name) throws IOException;
  }
}
