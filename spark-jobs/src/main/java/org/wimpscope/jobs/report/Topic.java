package org.wimpscope.jobs.report;

import java.util.List;
import java.util.function.Predicate;

/** One subject of a command's results, in each form that a user sees. */
public interface Topic<R> {
  /** Its lines of the summary. */
  default List<Answer> answers(R results) {
    return List.of();
  }

  /** The tables that follow all those lines. */
  default List<SummaryTable<?>> summaryTables(R results) {
    return List.of();
  }

  /** Its CSV files; they are known before there are results. */
  default List<ResultTable<R>> tables() {
    return List.of();
  }

  /** Its sections of the page. */
  default List<Section> sections(R results) {
    return List.of();
  }

  /** The same, with a summary and sections only for some results. Its tables are always written. */
  default Topic<R> shownIf(Predicate<R> condition) {
    return new Conditional<>(this, condition, tables());
  }

  /** For a second place among the topics: as {@link #shownIf}, but without the tables. */
  default Topic<R> againIf(Predicate<R> condition) {
    return new Conditional<>(this, condition, List.of());
  }
}
