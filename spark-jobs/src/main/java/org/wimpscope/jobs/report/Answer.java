package org.wimpscope.jobs.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.wimpscope.engine.estimate.Outcome;

/** A line of the summary: for the terminal, and the top of the report. */
public record Answer(String topic, String text) {
  /** Beyond this many detectors or targets, the rest stand in the tables only. */
  private static final int MAX_NAMED = 8;

  /** The words for an estimate, or the reason why there is none. */
  public static <T> Answer of(String topic, Outcome<T> outcome, Function<T, String> words) {
    return new Answer(
        topic,
        outcome instanceof Outcome.Unavailable<T> none
            ? "none: " + none.reason() + "."
            : words.apply(outcome.get()));
  }

  /** The answers for the first of some named things, such as "detectors". */
  public static <T> List<Answer> ofEach(
      String things, Map<String, T> named, BiFunction<String, T, List<Answer>> each) {
    List<Answer> answers = new ArrayList<>();
    named.entrySet().stream()
        .limit(MAX_NAMED)
        .forEach(entry -> answers.addAll(each.apply(entry.getKey(), entry.getValue())));
    if (named.size() > MAX_NAMED) {
      answers.add(
          new Answer(
              "More", (named.size() - MAX_NAMED) + " more " + things + " stand in the tables."));
    }
    return answers;
  }
}
