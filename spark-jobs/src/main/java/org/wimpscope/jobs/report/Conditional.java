package org.wimpscope.jobs.report;

import java.util.List;
import java.util.function.Predicate;

/** A topic that is shown only for some results. */
record Conditional<R>(Topic<R> topic, Predicate<R> condition, List<ResultTable<R>> tables)
    implements Topic<R> {
  @Override
  public List<Answer> answers(R results) {
    return condition.test(results) ? topic.answers(results) : List.of();
  }

  @Override
  public List<SummaryTable<?>> summaryTables(R results) {
    return condition.test(results) ? topic.summaryTables(results) : List.of();
  }

  @Override
  public List<Section> sections(R results) {
    return condition.test(results) ? topic.sections(results) : List.of();
  }
}
