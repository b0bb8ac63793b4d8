package org.wimpscope.jobs.topics;

import java.util.List;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.ResultTable;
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
    return isExcess(results) ? "" : ", if every event is a WIMP";
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    Verdict verdict = results.analysis().verdict();
    String reason =
        Character.toUpperCase(verdict.reason().charAt(0)) + verdict.reason().substring(1) + ".";
    return List.of(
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
                    : "")));
  }

  private static String chance(Verdict verdict) {
    Double p = verdict.pValue();
    return p == null
        ? ""
        : (p < 1e-300 ? " (p < 1e-300" : " (p = " + Digits.of(p, 2)) + " over all masses)";
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>("verdict", (results, rows) -> rows.add(results.analysis().verdict())));
  }
}
