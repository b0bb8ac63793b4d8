/** Poisson fits of a cycle to counts in time, with live time and a trend. */
@NullMarked
package org.wimpscope.engine.estimate.modulation;

import org.jspecify.annotations.NullMarked;
