package org.wimpscope.jobs.report;

import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.results.Assumptions;
import org.wimpscope.jobs.study.FigureKind;

/** What a figure must say of the assumptions that it rests on. */
final class Captions {
  private Captions() {}

  /** A line under its title; empty if it rests on no interaction. */
  static String heading(FigureKind kind, boolean hasErrors, Assumptions assumed) {
    String confidence = Digits.of(100 * assumed.confidence()) + "% CL; ";
    String interaction = assumed.isGiven() ? "the given signal" : assumed.interactionWords();
    String halo = assumed.isGiven() ? "" : "; " + assumed.halo().name();
    return switch (kind) {
      case LIMIT -> interaction + halo; // Its title has the level.
      case SENSITIVITY -> confidence + interaction + halo;
      case REGIONS -> "68% and 95% CL; " + interaction + halo;
      case ETA -> confidence + interaction + "; any halo";
      case MASS -> "68% and 95% CL; " + interaction + "; any halo";
      case SPEEDS -> (hasErrors ? "68% CL; " : "") + interaction;
      case SPECTRUM, AMPLITUDES, ESTIMATES, PULLS -> interaction;
      case RATE -> "";
    };
  }

  /** The sentences with which its caption ends. */
  static String assumed(FigureKind kind, Assumptions assumed) {
    if (kind == FigureKind.RATE) {
      return "";
    }
    if (assumed.isGiven()) {
      return " The signal is the one that the study gives, in its own halo.";
    }
    String interaction =
        " The interaction is "
            + assumed.interactionWords()
            + ", with "
            + assumed.formFactorWords()
            + ".";
    return switch (kind) {
      case LIMIT, SENSITIVITY, REGIONS, AMPLITUDES ->
          interaction
              + " Cross sections are for "
              + assumed.halo().words()
              + ", and a local density of "
              + Digits.of(assumed.density(), 3)
              + " GeV/cm³.";
      case ETA, MASS, SPEEDS -> interaction + " No halo model is assumed.";
      default -> interaction;
    };
  }
}
