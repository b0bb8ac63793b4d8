package org.wimpscope.jobs.report;

import java.util.List;

/** One subject of a command's results, in each form that a user sees. */
public interface Topic<R> {
  /** Its lines of the summary. */
  default List<Answer> answers(R results) {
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
}
