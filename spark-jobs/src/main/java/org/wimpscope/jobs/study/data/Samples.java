package org.wimpscope.jobs.study.data;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * The lists of simulated or control events that a study's backgrounds name. A study is read once to
 * learn of them, and again with their sums when they have been folded.
 */
public final class Samples {
  /**
   * One list. It is read as a detector of its own, under the name of the one that it serves.
   *
   * @param component the name of the background
   */
  public record Wanted(Field field, String component, DetectorSpec spec) {}

  /**
   * By cell, of the events that pass the cuts.
   *
   * @param weights their sums
   * @param squares the sums of their squares
   * @param rows all that were the detector's, whether they pass or not
   */
  public record Sums(double[] weights, double[] squares, long rows) {}

  private final Map<String, Sums> known;
  private final Map<String, Wanted> wanted = new LinkedHashMap<>();

  /** With the sums that are known, by the path of their field. */
  public Samples(Map<String, Sums> known) {
    this.known = known;
  }

  /** Null until it has been folded. */
  public @Nullable Sums ask(Wanted sample) {
    wanted.putIfAbsent(sample.field.path(), sample);
    return sumsOf(sample.field);
  }

  public @Nullable Sums sumsOf(Field sample) {
    return known.get(sample.path());
  }

  public List<Wanted> wanted() {
    return List.copyOf(wanted.values());
  }
}
