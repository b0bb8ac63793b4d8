package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.stream.Stream;

/**
 * The whole of results.json.
 *
 * @param format the version of its layout
 */
public record Document<R extends CommandResults>(
    int format, String command, @JsonUnwrapped R found, Assumptions assumptions, RunRecord run) {
  public static final int FORMAT = 1;

  /** Those about the data, then those about the run. */
  public List<String> allWarnings() {
    return Stream.concat(found.warnings().stream(), run.warnings().stream()).toList();
  }
}
