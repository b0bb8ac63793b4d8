package org.wimpscope.jobs.study.yaml;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.table.Conventions;

/**
 * What the readers made of one study: the values that they asked for, and the tables that they
 * read.
 */
public final class Usage {
  /** One reading of a table that an entry names. */
  public record Reading(
      Field entry, DataFile file, Conventions conventions, WholeTable.Columns columns) {}

  private final Set<String> asked = ConcurrentHashMap.newKeySet();
  private final List<Reading> readings = new ArrayList<>();
  private final Warnings warnings = new Warnings();

  void markAsked(String path) {
    asked.add(path);
  }

  public boolean wasAsked(Field field) {
    return asked.contains(field.path());
  }

  public void add(Reading reading) {
    readings.add(reading);
  }

  public List<Reading> readings() {
    return readings;
  }

  /** About values that may be right, but seldom are. */
  public Warnings warnings() {
    return warnings;
  }
}
