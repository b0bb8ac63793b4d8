package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a run's numbers came from: all that may differ between two runs.
 *
 * @param spark its version; null if it was not started
 * @param settings the study file's content
 * @param changes against the results that stood in the output folder; null if none did
 */
public record RunRecord(
    String version,
    String study,
    String started,
    double seconds,
    @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String spark,
    @JsonUnwrapped Work work,
    List<String> warnings,
    Object settings,
    List<Input> inputs,
    @Nullable Changes changes) {
  /** A file that was read; the role is events, counts or table. */
  public record Input(String path, String role, long bytes, String modified) {}

  /** How much was worked out and how much reused. What does not apply to a command is null. */
  public record Work(
      long filesRead,
      long filesReused,
      @JsonUnwrapped @Nullable Unread unread,
      @Nullable String arithmetic,
      @Nullable Long experimentsReused,
      @Nullable Integer entriesPruned,
      @Nullable Replay replay) {
    public static final Work NONE = new Work(0, 0, null, null, null, null, null);
  }

  /** The parts of an archive that were not read. */
  public record Unread(int filesRuledOut, long rowsRuledOutUnread, List<String> filesIgnored) {}

  /** The one experiment of an ensemble that was analysed in full. */
  public record Replay(long experiment, @JsonUnwrapped EnsembleResults.Point point) {}
}
