package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;

/**
 * Where the best model misses a detector's events by the most.
 *
 * @param low of the recorded energies, in keV; or of the first observable
 * @param where the same in words, for all observables
 * @param significance in standard deviations, without the price of the search; negative for a lack
 */
public record Misfit(
    String detector,
    double low,
    double high,
    String where,
    double events,
    double expected,
    double significance)
    implements Serializable {}
