package org.wimpscope.jobs.study;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Bearing;

/**
 * All that a study says and nothing uses: keys, entries of `columns`, and the columns of its
 * tables. Ask it once the command has read its tables.
 */
public final class UnusedInputs {
  private static final int MOST_LISTED = 20;

  private final Study study;

  UnusedInputs(Study study) {
    this.study = study;
  }

  public static String listed(List<String> names) {
    return String.join(", ", names.subList(0, Math.min(MOST_LISTED, names.size())))
        + (names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "");
  }

  private boolean isUnasked(Field field) {
    return field.content() instanceof String && !field.home().usage().wasAsked(field);
  }

  /** A line for each key or table. */
  public List<String> lines() {
    Warnings keys = new Warnings();
    List<IdleKeys.Idle> idle = IdleKeys.of(study);
    idle.forEach(each -> keys.add(each.field().path(), each.reason()));
    Set<String> explained =
        idle.stream()
            .flatMap(each -> each.field().all())
            .map(Field::path)
            .collect(Collectors.toSet());
    study
        .root
        .all()
        .filter(field -> isUnasked(field) && !explained.contains(field.path()))
        .filter(field -> !field.path().matches("(.*\\.)?ignore(\\[\\d+\\])?"))
        .forEach(
            field ->
                keys.add(
                    field.path(),
                    field.path().contains("columns.")
                        ? "no cut or role takes that column"
                        : "nothing in this study asks for it"));
    return Stream.concat(keys.list().stream(), new UnusedTables(study.root).lines().stream())
        .toList();
  }

  /** About what could change a result, and about values that are seldom right. */
  public List<String> warnings() {
    Warnings warnings = new Warnings();
    for (IdleKeys.Idle each : IdleKeys.of(study)) {
      if (each.matters()) {
        warnings.add(each.field().path(), "it is not used, since " + each.reason());
      }
    }
    for (Field detector : study.root.get("detectors").items()) {
      detector
          .get("columns")
          .entries()
          .forEach((role, column) -> warnOfRole(detector, role, column, warnings));
    }
    new UnusedTables(study.root).warn(warnings);
    return Stream.concat(
            study.root.home().usage().warnings().list().stream(), warnings.list().stream())
        .toList();
  }

  private void warnOfRole(Field detector, String role, Field column, Warnings warnings) {
    if (isUnasked(column)
        && !isIgnored(detector, role)
        && !isIgnored(detector, (String) requireNonNull(column.content()))) {
      Stream.of(role, (String) requireNonNull(column.content()))
          .map(Bearing::of)
          .filter(bearing -> bearing != Bearing.CONDITION)
          .filter(Objects::nonNull)
          .findFirst()
          .ifPresent(
              bearing ->
                  warnings.add(
                      column.path(),
                      "it is not used, "
                          + UnusedColumn.advice("events", bearing, role)
                          + ". If that is meant, list it under `ignore`"));
    }
  }

  private boolean isIgnored(Field detector, String title) {
    return Stream.of(detector, study.root)
        .anyMatch(keys -> ColumnsReader.isIgnored(keys, title, -1));
  }

  /** True if the study lists a column of a detector's events under `ignore`. */
  public boolean ignores(DetectorSpec detector, String title) {
    return isIgnored(study.field(detector), title);
  }

  /** The same, or if an entry of `columns` names it, which is then warned of in its place. */
  public boolean accountsFor(DetectorSpec detector, String title) {
    return ignores(detector, title)
        || study.field(detector).get("columns").entries().values().stream()
            .anyMatch(column -> isUnasked(column) && title.equals(column.content()));
  }
}
