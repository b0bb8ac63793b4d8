package org.wimpscope.jobs.report;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;

/**
 * A heading and its figures. Empty figures are not drawn, nor is a section that has no other.
 *
 * @param choice the detector or estimator whose section it is; null if it is always shown
 * @param absent why its main result is missing, or null
 */
public record Section(
    String title,
    @Nullable String choice,
    String text,
    @Nullable String absent,
    List<Figure> figures) {
  /** One that is always shown. */
  public static Section of(String title, String text, Figure... figures) {
    return new Section(title, null, text, null, List.of(figures));
  }

  /** The same, shown only while a reader has chosen a name. */
  public Section forChoice(String name) {
    return new Section(title, name, text, absent, figures);
  }

  /** The same, but unless a condition holds its main plots are printed only if the study asks. */
  public Section mainIf(boolean matters) {
    for (Figure figure : figures) {
      if (figure instanceof Plot plot) {
        plot.isOnRequest = !matters;
      }
    }
    return this;
  }

  /** The same with the reason for a missing result, after a lead such as "No mass". */
  public Section explaining(String lead, Outcome<?> result) {
    return result instanceof Outcome.Unavailable<?> none
        ? new Section(title, choice, text, lead + ": " + none.reason() + ".", figures)
        : this;
  }
}
