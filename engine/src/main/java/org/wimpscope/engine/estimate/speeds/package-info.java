/** f1(v), its moments and the cross section, as linear sums over the cells with Poisson errors. */
@NullMarked
package org.wimpscope.engine.estimate.speeds;

import org.jspecify.annotations.NullMarked;
