package org.wimpscope.jobs.report;

import java.util.List;

/**
 * How a command's results are shown: its topics, in order.
 *
 * @param chooser what the reader of the page picks one of, such as "detector"
 */
public record Report<R>(String command, String chooser, List<Topic<R>> topics) {
  public List<Answer> answers(R results) {
    return topics.stream().flatMap(topic -> topic.answers(results).stream()).toList();
  }

  public List<SummaryTable<?>> summaryTables(R results) {
    return topics.stream().flatMap(topic -> topic.summaryTables(results).stream()).toList();
  }

  List<ResultTable<R>> tables() {
    return topics.stream().flatMap(topic -> topic.tables().stream()).toList();
  }

  /** The tables that a run may replace or remove. */
  public List<String> tableFiles() {
    return tables().stream().map(ResultTable::file).toList();
  }

  List<Section> sections(R results) {
    return topics.stream().flatMap(topic -> topic.sections(results).stream()).toList();
  }
}
