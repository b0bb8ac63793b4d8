package org.wimpscope.jobs.study;

/**
 * A curve for the exclusion plot, in GeV and cm². Its rows keep their order, so it may be closed.
 */
public record Overlay(double[] masses, double[] crossSections) {}
