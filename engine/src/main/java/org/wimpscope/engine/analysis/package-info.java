/** Runs every estimator on the detectors' summaries and gathers results and warnings. */
@NullMarked
package org.wimpscope.engine.analysis;

import org.jspecify.annotations.NullMarked;
