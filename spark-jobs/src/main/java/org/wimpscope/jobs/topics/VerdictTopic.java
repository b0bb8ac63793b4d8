package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.estimate.limits.Misfit;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** Whether there is a signal. It comes first, and decides what else is shown. */
final class VerdictTopic implements Topic<AnalyzeResults> {
  static Verdict.State state(AnalyzeResults results) {
    return results.analysis().verdict().state();
  }

  static boolean isExcess(AnalyzeResults results) {
    return state(results) == Verdict.State.EXCESS;
  }

  static boolean admitsSignal(AnalyzeResults results) {
    return state(results).admitsSignal();
  }

  /** What follows a mass or a speed, so that it is not quoted alone. */
  static String proviso(AnalyzeResults results) {
    return switch (state(results)) {
      case EXCESS -> "";
      case INCONSISTENT ->
          ", only if the interaction is at fault, and not the description of a detector";
      default -> ", if every event is a WIMP";
    };
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    Verdict verdict = results.analysis().verdict();
    String reason =
        Character.toUpperCase(verdict.reason().charAt(0)) + verdict.reason().substring(1) + ".";
    Answer first =
        new Answer(
            "Verdict",
            switch (verdict.state()) {
                  case EXCESS ->
                      "excess of "
                          + Digits.of(Trace.number(verdict.significance()), 3)
                          + " σ"
                          + chance(verdict);
                  case NO_EXCESS -> "no excess" + chance(verdict);
                  case ASSUMED -> "assumed, not tested";
                  case INCONSISTENT -> "inconsistent";
                }
                + ". "
                + reason
                + (verdict.state() == Verdict.State.INCONSISTENT
                        && results.analysis().couplings() == null
                    ? " `couplings: true` would try other interactions."
                    : ""));
    Map<String, Misfit> misfits = new LinkedHashMap<>();
    misfits(results).stream()
        .sorted(Comparator.comparingDouble(each -> -Math.abs(each.significance())))
        .forEach(each -> misfits.put(each.detector(), each));
    return Stream.concat(
            Stream.of(first),
            Answer.ofEach(
                "misfits",
                misfits,
                (name, each) ->
                    List.of(new Answer("Misfit, " + name, words(each, isNet(results, name)))))
                .stream())
        .toList();
  }

  private static List<Misfit> misfits(AnalyzeResults results) {
    return requireNonNullElse(results.analysis().verdict().misfits(), List.of());
  }

  private static boolean isNet(AnalyzeResults results, String detector) {
    return results.archive() != null && results.archive().ofNetRates().contains(detector);
  }

  private static String words(Misfit misfit, boolean isNet) {
    return "the stated background does not fit, with or without a WIMP (p < 0.001). "
        + Character.toUpperCase(misfit.where().charAt(0))
        + misfit.where().substring(1)
        + " there are "
        + Rounding.count(Math.round(misfit.events()), "event")
        + " for "
        + (misfit.expected() < 100
            ? Digits.of(misfit.expected(), 2)
            : String.format(Locale.ROOT, "%,.0f", misfit.expected()))
        + ", which is "
        + Digits.of(Math.abs(misfit.significance()), 2)
        + (misfit.significance() < 0 ? " σ too few" : " σ too many")
        + (misfit.isMasked()
            ? ". Its limits come from the rest of the spectrum, which fits."
            : isNet
                ? ". Its net rates give no limit."
                : ". Its limits come from the optimum interval, which needs no background.");
  }

  private static String chance(Verdict verdict) {
    Double p = verdict.pValue();
    return p == null
        ? ""
        : (p < 1e-300 ? " (p < 1e-300" : " (p = " + Digits.of(p, 2))
            + " over all masses"
            + (verdict.state() == Verdict.State.EXCESS
                ? "; local " + Digits.of(Trace.number(verdict.localSignificance()), 3) + " σ)"
                : ")");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>("verdict", (results, rows) -> rows.add(results.analysis().verdict())),
        new ResultTable<>("misfits", (results, rows) -> rows.addAll(misfits(results))));
  }
}
