package org.wimpscope.engine.estimate.modulation;

import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The seasonal swings of the detectors that would give the measured amplitudes without a WIMP. Each
 * is the amplitude of one swing in all detectors.
 *
 * @param gain relative
 * @param threshold of the efficiency's turn-on, in keV
 * @param rate relative, as of the live fraction
 */
public record Margins(Outcome<Swing> gain, Outcome<Swing> threshold, Outcome<Swing> rate) {
  /** One swing, and how well it fits the amplitudes of all ranges of energy. */
  public record Swing(double value, double error, Outcome<ChiSquared> goodnessOfFit) {}
}
