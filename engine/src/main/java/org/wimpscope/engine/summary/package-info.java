/** Binning, the fold, and the Summary: the additive sums from which every result is made. */
@NullMarked
package org.wimpscope.engine.summary;

import org.jspecify.annotations.NullMarked;
