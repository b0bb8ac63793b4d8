package org.wimpscope.engine.analysis;

/**
 * How a detector's energies are rounded.
 *
 * @param energyStep in keV
 * @param eventsAtEnds those that the fits of the spectrum leave out, since their values stand for
 *     energies on both sides of an end of the range
 */
public record EnergyRounding(double energyStep, long eventsAtEnds) {}
