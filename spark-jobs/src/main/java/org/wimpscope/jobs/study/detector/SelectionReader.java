package org.wimpscope.jobs.study.detector;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.yaml.Field;

/** Reads what a detector's `time_range`, and its cuts on the time and the energy, select. */
final class SelectionReader {
  private static final Pattern COMPARISON =
      Pattern.compile("\\s*(?:time\\s*)?(>=?|≥|<=?|≤)\\s*(.+)");

  private SelectionReader() {}

  static Selection ofTimes(Field detector) {
    Selection selection = Selection.ALL;
    Field range = detector.get("time_range");
    if (!range.isAbsent()) {
      LiveTime.Period period = range.period().periods().get(0);
      selection = selection.during(period.start(), period.end());
    }
    Field cut = detector.get("cuts").get("time");
    if (detector.get("cuts").entries().containsKey("time")) {
      selection = during(selection, cut);
      if (selection.end() <= selection.start()) {
        throw cut.error("keeps no time" + (range.isAbsent() ? "" : " of time_range"));
      }
    }
    return selection;
  }

  private static Selection during(Selection selection, Field cut) {
    if (cut.isList()) {
      return selection.during(
          cut.pair().get(0).or(selection.start(), Field::time),
          cut.pair().get(1).or(selection.end(), Field::time));
    }
    Matcher match = COMPARISON.matcher(cut.content() instanceof String ? cut.text() : "");
    if (!match.matches()) {
      throw cut.error("must be two dates, [start, end), or a comparison such as \">= 2021-03-01\"");
    }
    String sign = match.group(1);
    long time = cut.holding(match.group(2).strip()).time() + (sign.matches(">|<=|≤") ? 1 : 0);
    return sign.matches(">=?|≥")
        ? selection.during(time, selection.end())
        : selection.during(selection.start(), time);
  }

  /** For a detector of events, with the range that it states. */
  static Selection withEnergies(Selection times, Detector stated, List<Cut> cuts, Field field) {
    Selection selection = times;
    for (Cut cut : cuts) {
      if (!cut.column().equals("energy")) {
        continue;
      }
      if (cut instanceof Cut.Range range) {
        selection = times.between(Cut.Range.written(range.low()), Cut.Range.written(range.high()));
      }
      double high = Math.min(selection.high(), stated.high());
      if (high - Math.max(selection.low(), stated.low()) < 1e-6 * high
          || high <= 0
          || (cut instanceof Cut.Numbers listed && listed.keepsThem())) {
        throw field.get("energy").error("keeps no stretch of energy_range; it is in keV");
      }
    }
    return selection;
  }
}
