package org.wimpscope.jobs.topics;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.speeds.HaloPosterior;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.results.AnalyzeResults;

/**
 * The posterior of the halo's v0 and of the Earth's speed.
 *
 * @param posteriors by target; empty unless they were asked for
 */
record PosteriorTopic<R>(
    Function<R, Map<String, Outcome<HaloPosterior>>> posteriors, Function<R, String> proviso)
    implements Topic<R> {
  static Map<String, Outcome<HaloPosterior>> ofTargets(AnalyzeResults results) {
    Map<String, Outcome<HaloPosterior>> all = new LinkedHashMap<>();
    results
        .analysis()
        .targets()
        .forEach(
            (name, target) ->
                Optional.ofNullable(target.posterior()).ifPresent(each -> all.put(name, each)));
    return all;
  }

  @Override
  public List<Answer> answers(R results) {
    return Answer.ofEach(
        "targets",
        posteriors.apply(results),
        (name, each) ->
            List.of(
                Answer.of(
                    "Posterior, " + name,
                    each,
                    found ->
                        "v0 "
                            + words(found.v0())
                            + ", the Earth's speed "
                            + words(found.earthSpeed())
                            + proviso.apply(results)
                            + ".")));
  }

  private static String words(HaloPosterior.Marginal marginal) {
    double error = marginal.interval68().width() / 2;
    return Rounding.to(marginal.value(), error)
        + " km/s (68%: "
        + Rounding.interval(marginal.interval68(), error, "")
        + ")";
  }

  @Override
  public List<ResultTable<R>> tables() {
    return List.of(
        new ResultTable<>(
            "posterior", (results, rows) -> rows.addAll("target", posteriors.apply(results))));
  }
}
